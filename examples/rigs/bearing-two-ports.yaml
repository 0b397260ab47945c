# A bearing rig of two instruments: a 10 Hz load-cell amplifier, and a gauge with two probes that answers "Q".
# `rigscope simulate bearing --load-rate 10 --probes 2 --cycle 10 --port A --gauge-port B` plays it.
version: 1
name: Bearing rig on two ports
kind: bearing

port:
  # path: COM3 or /dev/ttyACM0; --port overrides it
  baudRate: 115200
rateHz: 10

devices:
  - name: gauge
    port: { path: /dev/ttyUSB1, baudRate: 115200 }
    poll: { send: "Q\r\n", everyMs: 20 }

channels:
  - name: load
    role: force
    unit: N
    calibration: { type: linear, unitsPerCount: 0.5, relativeU: 0.002 }
    delayMs: 200 # half of the 400 ms in which its converter settles; Calibrate measures it
  - { name: a, device: gauge, unit: µm }
  - { name: b, device: gauge, unit: µm }
  - name: displacement # the shaft tilts, so neither probe alone will do
    role: displacement
    unit: µm
    formula: (a + b) / 2

specimen:
  catalogue: 6209
  film: { thicknessMm: 0.1, modulusMPa: 200, poisson: 0.4 }
  leastStiffnessNPerUm: 70.13

frame:
  complianceUmPerKn: 1
  relativeU: 0.01

limits:
  forceN: 16000
