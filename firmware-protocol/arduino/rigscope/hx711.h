// The HX711's channel A at a gain of 128. Its filter makes each reading two periods old: see ../README.md.
#pragma once
#include <util/atomic.h>

#include "settings.h"

namespace hx711 {

const int32_t MAX_COUNT = 0x7FFFFF;

// Three periods at its slowest rate.
const uint16_t SILENCE_MS = 300;

volatile int32_t latest;
volatile bool isFresh = false;
uint32_t lastHeardMs;
// It has given a reading lately.
bool isAlive = false;

// Whether a change of DOUT interrupts. Those that came meanwhile are forgotten.
inline void listen(bool listens) {
  PCIFR = _BV(digitalPinToPCICRbit(HX711_DATA_PIN));
  bitWrite(*digitalPinToPCMSK(HX711_DATA_PIN), digitalPinToPCMSKbit(HX711_DATA_PIN), listens);
}

inline void begin() {
  pinMode(HX711_DATA_PIN, INPUT_PULLUP);
  pinMode(HX711_CLOCK_PIN, OUTPUT);
  PCICR |= _BV(digitalPinToPCICRbit(HX711_DATA_PIN));
  listen(true);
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

// The next conversion overwrites a reading even while it is being clocked out, and the main loop can wait longer than
// a period for the serial port. So the read starts from an interrupt as DOUT falls, and ends within a millisecond.
inline void onChange() {
  if (!isReady()) return;
  listen(false);
  interrupts();
  int32_t count = read();
  noInterrupts();
  listen(true);
  // A sound chip raises DOUT at the last pulse. A line that is held low would read as a load of zero.
  if (isReady()) return;
  latest = count;
  isFresh = true;
}

// Whether a reading has come since the last call.
inline bool poll() {
  bool wasFresh;
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
    wasFresh = isFresh;
    isFresh = false;
  }
  if (wasFresh) lastHeardMs = millis();
  isAlive = wasFresh || (isAlive && millis() - lastHeardMs < SILENCE_MS);
  if (isAlive || !isReady()) return wasFresh;
  // DOUT fell before anything listened, and stays low until this reading of unknown age is thrown away.
  listen(false);
  if (isReady()) read();
  listen(true);
  return false;
}

}  // namespace hx711

#if HX711_MODE != HX711_NONE
ISR(PCINT0_vect) { hx711::onChange(); }
ISR(PCINT1_vect, ISR_ALIASOF(PCINT0_vect));
ISR(PCINT2_vect, ISR_ALIASOF(PCINT0_vect));
#endif
