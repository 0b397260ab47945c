# A made-up shaft on two 6209 bearings, whose seat at A was restored with a polymer film.
# The torque and the allowed growth of the centre distance are published; the rest is assumed.
version: 1
name: Shaft with a restored seat
pair:
  teeth: [36, 54]
  moduleMm: 5
load:
  torqueNm: 1220
  speedRpm: 600
  widthMm: 50
supports:
  spanMm: 240
  gearFromAMm: 90
  misalignmentMrad: 0.1
  allowedGrowthUm: 140
  bearing: { catalogue: "6209" }
  # The sweep runs from no film to this thickness.
  film: { modulusMPa: 200, poisson: 0.4, thicknessMm: 2 }
  # Or { stiffnessNPerUm: 120, uNPerUm: 4 }, or { session: PATH }. Support B is as built.
  a: { filmMm: 0.5 }
