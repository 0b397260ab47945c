# A bearing rig: a load cell, and a displacement sensor on the shaft.
# `rigscope simulate bearing` has exactly these sensors. Every setting is described in docs/rig-file.md.
version: 1
name: Bearing rig
kind: bearing

port:
  # path: COM3 or /dev/ttyACM0; --port overrides it
  baudRate: 1000000
rateHz: 2000

channels:
  - name: displacement
    role: displacement
    unit: µm
    calibration: { type: linear, unitsPerCount: 0.01, relativeU: 0.002 }
  - name: load
    role: force
    unit: N
    calibration: { type: linear, unitsPerCount: 0.5, relativeU: 0.002 }

specimen:
  catalogue: 6209
  film: { thicknessMm: 0.1, modulusMPa: 200, poisson: 0.4 }
  leastStiffnessNPerUm: 70.13 # from `rigscope model bearing`, for the gears that it carries
  tapMassKg: 120 # the mass that rings in a tap test
  massRelativeU: 0.005

# The rig's own give, measured with a solid blank in place of the bearing.
frame:
  complianceUmPerKn: 1
  relativeU: 0.01

limits:
  forceN: 16000
