# An excavator's final drive, with the shifts that it was built with.
version: 1
name: Excavator final drive
pair:
  teeth: [13, 32]
  moduleMm: 14
  shift: [0.2578, 1.0878]
  published:
    centreDistanceMm: 331.153
    workingAngleDeg: 26.64
    tangentialLoadNPerMm: 2562
    tangentialStressMPa: 1715.58
load:
  powerKw: 50
  speedRpm: 22.94
  widthMm: 85
  # Restored: the published stress follows from 200 GPa and the tangential load. The default is 210.
  modulusGPa: [200, 200]
