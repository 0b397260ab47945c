# A chain rig: a displacement sensor at mid-span and a strain gauge in the chain.
# `rigscope simulate chain` has exactly these sensors. Every setting is described in docs/rig-file.md.
version: 1
name: Chain rig
kind: chain

port:
  # path: COM3 or /dev/ttyACM0; --port overrides it
  baudRate: 1000000
rateHz: 2000

channels:
  - name: displacement
    role: displacement
    unit: mm
    calibration:
      type: linear
      unitsPerCount: 0.001 # mm for one count of the converter
      zero: 0 # the count at rest
      relativeU: 0.002 # standard uncertainty of the sensitivity: 0.2 %
  - name: tension
    role: force
    unit: N
    calibration:
      type: bridge
      bridge: full # four active arms: output = gain × excitation × gauge factor × strain
      gaugeFactor: 2
      excitationV: 5
      gain: 500
      voltsPerCount: 0.0001
      newtonsPerStrain: 5.0e+6 # E × A of the gauged link, so one count is 0.1 N
      relativeU: 0.003

specimen:
  catalogue: PR-12.7-1820-1 # pitch, pin and mass come from the catalogue
  joints: 49
  friction: 0.1
  spanRelativeU: 0.001
  massRelativeU: 0.01

trigger:
  level: 1 # a run starts 1 mm from rest
  preS: 0.2 # and keeps the 0.2 s before that

# Set-points beyond these are refused, and a force beyond them commands the safe state.
limits:
  forceN: 3000
  amplitudeMm: 20
