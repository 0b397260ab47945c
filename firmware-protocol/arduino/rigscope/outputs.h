// What moves the rig: the release, and the set-point with its enable line.
#pragma once
#include "settings.h"

namespace outputs {

float heldN = 0;
float rampPeakN;
uint32_t rampStartMs;
uint32_t rampMs = 0;
uint32_t releasedMs;

inline void drive(float forceN) { analogWrite(SET_POINT_PIN, lround(255 * forceN / FULL_SCALE_N)); }

inline void hold(float forceN) {
  heldN = forceN;
  rampMs = 0;
  drive(forceN);
  digitalWrite(ENABLE_PIN, HIGH);
}

inline void ramp(float peakN, float seconds) {
  hold(heldN);
  rampPeakN = peakN;
  rampStartMs = millis();
  rampMs = seconds * 1000;
}

inline void release() {
  releasedMs = millis();
  digitalWrite(RELEASE_PIN, HIGH);
}

inline void goSafe() {
  digitalWrite(ENABLE_PIN, LOW);
  digitalWrite(RELEASE_PIN, LOW);
  heldN = 0;
  rampMs = 0;
  drive(0);
}

inline void begin() {
  goSafe();
  pinMode(ENABLE_PIN, OUTPUT);
  pinMode(RELEASE_PIN, OUTPUT);
}

inline void update() {
  uint32_t nowMs = millis();
  if (nowMs - releasedMs >= RELEASE_MS) digitalWrite(RELEASE_PIN, LOW);
  if (rampMs == 0) return;
  float progress = float(nowMs - rampStartMs) / rampMs;
  if (progress >= 1) return hold(heldN);
  drive(heldN + (rampPeakN - heldN) * (1 - fabs(2 * progress - 1)));
}

}  // namespace outputs
