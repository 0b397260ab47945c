// The HX711's channel A at a gain of 128.
#pragma once
#include <util/atomic.h>

#include "settings.h"

namespace hx711 {

const int32_t MAX_COUNT = 0x7FFFFF;

inline void begin() {
  pinMode(HX711_DATA_PIN, INPUT_PULLUP);
  pinMode(HX711_CLOCK_PIN, OUTPUT);
}

inline bool isReady() { return digitalRead(HX711_DATA_PIN) == LOW; }

// The chip powers down if its clock stays high for 60 microseconds, so no interrupt may stretch a pulse.
inline uint8_t clockBit() {
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
    digitalWrite(HX711_CLOCK_PIN, HIGH);
    digitalWrite(HX711_CLOCK_PIN, LOW);
  }
  return digitalRead(HX711_DATA_PIN);
}

inline int32_t read() {
  int32_t count = 0;
  for (uint8_t bit = 0; bit < 24; bit++) count = (count << 1) | clockBit();
  clockBit();  // one more pulse keeps the channel and the gain
  return count > MAX_COUNT ? count - 2 * (MAX_COUNT + 1) : count;
}

}  // namespace hx711
