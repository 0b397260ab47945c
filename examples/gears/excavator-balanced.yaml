# The same drive with its shifts chosen for balanced sliding: the prototype for a synthesised line of action.
version: 1
name: Excavator, sliding balanced
pair:
  teeth: [13, 32]
  moduleMm: 14
  centreDistanceMm: 330 # restored
  goal: sliding
  published:
    singlePairRatio: 1.128
    firstContactRatio: 1.284
load:
  powerKw: 50
  speedRpm: 22.94
  widthMm: 85
synthesis:
  stressRatio: 1
