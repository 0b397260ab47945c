// Timer 1 starts each sample, the converter's interrupt steps through the channels, and a ring holds the results.
#pragma once
#include <util/atomic.h>

#include "hx711.h"
#include "settings.h"

namespace sampler {

const uint8_t ANALOGUE_COUNT = sizeof ANALOGUE / sizeof *ANALOGUE;
const uint8_t CHANNEL_COUNT = ANALOGUE_COUNT + (HX711_MODE != HX711_NONE);
const bool TIMED = HX711_MODE != HX711_PACES;
// A power of two that leaves half of the 2 kB of memory free.
const uint8_t RING_SIZE = ANALOGUE_COUNT <= 4 ? 64 : 32;
// A conversion takes 112 microseconds, and the rest of the program needs time too.
const uint32_t LEAST_PERIOD_US = 150UL * ANALOGUE_COUNT + 200;

volatile int16_t analogueRing[RING_SIZE][ANALOGUE_COUNT];
volatile int32_t loadRing[HX711_MODE == HX711_NONE ? 1 : RING_SIZE];
volatile uint32_t takenCount = 0;
volatile uint8_t channel = 0;

bool running = false;
uint32_t periodUs = 1000000UL / (TIMED ? DEFAULT_RATE_HZ : HX711_RATE_HZ);
// A sample whose time is known; the others follow from the period.
uint32_t knownSequence, knownClockUs;

inline uint32_t taken() {
  uint32_t count;
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { count = takenCount; }
  return count;
}

inline uint32_t clockUsOf(uint32_t sequence) { return knownClockUs + (sequence - knownSequence) * periodUs; }

inline int32_t countOf(uint32_t sequence, uint8_t index) {
  uint8_t slot = sequence % RING_SIZE;
  return index < ANALOGUE_COUNT ? analogueRing[slot][index] : loadRing[slot];
}

inline void convert(uint8_t index) {
  channel = index;
  ADMUX = _BV(REFS0) | (ANALOGUE[index].pin - A0);
  ADCSRA = _BV(ADEN) | _BV(ADSC) | _BV(ADIE) | _BV(ADPS2) | _BV(ADPS1) | _BV(ADPS0);
}

inline void converted() {
  uint8_t slot = takenCount % RING_SIZE;
  analogueRing[slot][channel] = ADC;
  if (channel + 1 < ANALOGUE_COUNT) return convert(channel + 1);
  if (HX711_MODE != HX711_NONE) loadRing[slot] = hx711::latest;
  takenCount++;
}

inline bool lacksLoad() { return HX711_MODE != HX711_NONE && !hx711::isAlive; }

// The timer counts half microseconds, or for long periods sixteens.
inline bool isLong(uint32_t period) { return period > 32000; }

inline uint32_t nearestPeriodUs(float rateHz) {
  uint32_t period = lround(1e6 / rateHz);
  return isLong(period) ? (period + 8) / 16 * 16 : period;
}

inline void start() {
  if (running) return;
  running = true;
  if (!TIMED) return;
  periodUs = nearestPeriodUs(1e6 / periodUs);
  knownSequence = taken();
  knownClockUs = micros() + periodUs;
  TCCR1A = 0;
  TCNT1 = 0;
  OCR1A = (isLong(periodUs) ? periodUs / 16 : periodUs * 2) - 1;
  TIFR1 = _BV(OCF1A);
  TIMSK1 = _BV(OCIE1A);
  TCCR1B = _BV(WGM12) | (isLong(periodUs) ? _BV(CS12) : _BV(CS11));
}

// Returns once a sample that was under way is complete.
inline void stop() {
  running = false;
  TIMSK1 = 0;
  TCCR1B = 0;
  delayMicroseconds(LEAST_PERIOD_US);
}

// Lets a new reading of the HX711 start a sample. `caughtUp`: every sample so far has been sent.
inline void poll(bool caughtUp) {
  if (HX711_MODE == HX711_NONE || !hx711::poll()) return;
  if (TIMED || !running || !caughtUp) return;
  knownSequence = taken();
  knownClockUs = micros();
  convert(0);
}

}  // namespace sampler

ISR(TIMER1_COMPA_vect) { sampler::convert(0); }
ISR(ADC_vect) { sampler::converted(); }
