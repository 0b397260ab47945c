# Deep-groove ball bearings that a rig file or `rigscope model bearing` can name. Handbook values.
# Ball counts vary by maker, and those of 6209 and 6307 are unconfirmed: count yours.
version: 1
bearings:
  "6205": { balls: 9, ballDiameterMm: 7.938, outerDiameterMm: 52, widthMm: 15 }
  "6208": { balls: 9, ballDiameterMm: 11.906, outerDiameterMm: 80, widthMm: 18 }
  "6209": { balls: 9, ballDiameterMm: 12.7, outerDiameterMm: 85, widthMm: 19 }
  "6307": { balls: 7, ballDiameterMm: 14.288, outerDiameterMm: 80, widthMm: 21 }
