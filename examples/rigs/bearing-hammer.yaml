# The rig of bearing.yaml with an instrumented hammer. `rigscope simulate bearing --hammer` has these sensors.
version: 1
name: Bearing rig with a hammer
kind: bearing

port:
  # path: COM3 or /dev/ttyACM0; --port overrides it
  baudRate: 1000000
rateHz: 8000 # a dozen samples in the hammer's pulse

channels:
  - name: displacement
    role: displacement
    unit: µm
    calibration: { type: linear, unitsPerCount: 0.01, relativeU: 0.002 }
  - name: load
    role: force
    unit: N
    calibration: { type: linear, unitsPerCount: 0.5, relativeU: 0.002 }
  - name: hammer
    role: excitation
    unit: N
    calibration: { type: linear, unitsPerCount: 0.025, relativeU: 0.002 }

specimen:
  catalogue: 6209
  film: { thicknessMm: 0.1, modulusMPa: 200, poisson: 0.4 }

frame:
  complianceUmPerKn: 1
  relativeU: 0.01

limits:
  forceN: 16000
