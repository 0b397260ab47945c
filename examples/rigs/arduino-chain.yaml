# A chain rig on an Arduino Uno or Nano with the sketch in firmware-protocol/arduino/.
# The sensitivities are examples: measure your own on the dashboard's Calibrate page.
version: 1
name: Arduino chain rig
kind: chain

port:
  # path: COM3 or /dev/ttyACM0; --port overrides it
  baudRate: 115200
rateHz: 1000
clockRelativeU: 0.003 # a ceramic resonator within ±0.5 %; 0 will do for a board with a crystal

channels:
  - name: displacement # A0: a sensor that gives 0 to 5 V over 40 mm
    role: displacement
    unit: mm
    calibration: { type: linear, unitsPerCount: 0.0391, zero: 511.5, relativeU: 0.005 }
  - name: tension # A1: a bridge amplifier that gives 5 V at 3000 N
    role: force
    unit: N
    calibration: { type: linear, unitsPerCount: 2.933, relativeU: 0.005 }
    skewUs: 112 # one converter serves both pins in turn

specimen:
  catalogue: PR-12.7-1820-1
  joints: 49

limits:
  forceN: 2800
