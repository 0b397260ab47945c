# A bearing rig on an Arduino Uno or Nano with the sketch in firmware-protocol/arduino/, built with HX711_PACES.
# The sensitivities and the zero are examples: measure your own on the dashboard's Calibrate page.
version: 1
name: Arduino bearing rig
kind: bearing

port:
  # path: COM3 or /dev/ttyACM0; --port overrides it
  baudRate: 115200
clockRelativeU: 0.003 # a ceramic resonator within ±0.5 %; 0 will do for a board with a crystal

channels:
  - name: displacement # A0: a sensor that gives 0 to 5 V over 100 µm
    role: displacement
    unit: µm
    calibration: { type: linear, unitsPerCount: 0.0978, relativeU: 0.005 }
  - name: load # the HX711, with a 5 kN load cell of 2 mV/V
    source: load
    role: force
    unit: N
    calibration: { type: linear, unitsPerCount: 0.001164, zero: 0, relativeU: 0.005 }
    # Half of the time in which it settles: 25 at 80 Hz, and 200 at 10 Hz. Calibrate measures it on a blank.
    delayMs: 25

specimen:
  catalogue: 6209

limits:
  forceN: 2800
