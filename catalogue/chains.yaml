# Roller chains that a rig file or `rigscope model chain` can name. Handbook values: check them against your maker's.
version: 1
chains:
  PR-12.7-1820-1:
    pitchMm: 12.7
    pinDiameterMm: 4.45
    breakingLoadKn: 18.2
    massKgPerM: 0.65
    # The published fit of the dynamic load. The exponents of k4 and k6 are restored (docs/models.md).
    dynamicLoadFit:
      k: [32.55, -8276, 0.904, 1.374e+6, 10.2, 5.7e-5]
      relativeAmplitude: [0.015, 0.03]
      tensionN: [250, 1000]
  08B-1: { pitchMm: 12.7, pinDiameterMm: 4.45, breakingLoadKn: 17.8, massKgPerM: 0.70 }
  10B-1: { pitchMm: 15.875, pinDiameterMm: 5.08, breakingLoadKn: 22.2, massKgPerM: 0.96 }
  12B-1: { pitchMm: 19.05, pinDiameterMm: 5.72, breakingLoadKn: 28.9, massKgPerM: 1.22 }
  16B-1: { pitchMm: 25.4, pinDiameterMm: 8.28, breakingLoadKn: 60.0, massKgPerM: 2.80 }
