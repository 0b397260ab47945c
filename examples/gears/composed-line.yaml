# A line of action composed of all three kinds of segment. Each half is laid outward from the pitch point,
# and a positive radius bends it away from the pitch line.
version: 1
name: Excavator, composed line
pair:
  teeth: [13, 32]
  moduleMm: 14
  centreDistanceMm: 330
load:
  powerKw: 50
  speedRpm: 22.94
  widthMm: 85
synthesis:
  line:
    approach:
      - { type: straight, lengthMm: 3 }
      - { type: involute, radiusMm: 200, endRadiusMm: 120, lengthMm: 8 }
      - { type: arc, radiusMm: 120 }
    recess:
      - { type: straight }
