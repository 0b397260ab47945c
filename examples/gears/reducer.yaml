# A made-up conveyor reducer under a stepped load.
version: 1
name: Conveyor reducer
pair:
  teeth: [24, 96]
  moduleMm: 3
load:
  powerKw: 7.5
  speedRpm: 960
  widthMm: 65
  concentrationFactor: 1.1
  dynamicFactor: 1.2
strength:
  drive: closed
  pinion: { steel: 40Kh, treatment: tempered }
  wheel: { steel: "45", treatment: tempered }
  # Each torque is a share of the load's.
  steps:
    - { torque: 1.8, hours: 0.5 } # starting
    - { torque: 1, hours: 400 }
    - { torque: 0.6, hours: 1000 }
    - { torque: 0.3, hours: 600 }
