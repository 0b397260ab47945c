// Sends the samples: one to a readable line at low rates, and in blocks above that.
#pragma once
#include "lines.h"
#include "sampler.h"

namespace stream {

using sampler::CHANNEL_COUNT;

const uint32_t BLOCK_US = 20000;
// The processor cannot prepare bytes for a faster link than this.
const uint32_t FILLABLE_BAUD = 300000;
const uint8_t MAX_BLOCK = sampler::RING_SIZE / 3;
const uint8_t WIDTH = HX711_MODE == HX711_NONE ? 2 : 4;

uint32_t nextSequence = 0;
int32_t zeros[CHANNEL_COUNT];

inline uint8_t blockSize(uint32_t periodUs) { return sampler::TIMED ? constrain(BLOCK_US / periodUs, 1, MAX_BLOCK) : 1; }

// Whether the longest lines at this period leave a twentieth of the link for replies.
inline bool fits(uint32_t periodUs) {
  uint8_t size = blockSize(periodUs);
  float lineBytes = size == 1 ? 35 + 9 * CHANNEL_COUNT : 52 + size * CHANNEL_COUNT * WIDTH * 4 / 3.0;
  return lineBytes * 10 * 1e6 / (size * periodUs) < 0.95 * min(BAUD_RATE, FILLABLE_BAUD);
}

inline void sendLine(uint8_t size) {
  // Copied first, since the ring moves on while a line waits for the port.
  int32_t counts[MAX_BLOCK * CHANNEL_COUNT];
  uint8_t length = 0;
  for (uint8_t i = 0; i < size; i++) {
    for (uint8_t c = 0; c < CHANNEL_COUNT; c++) counts[length++] = sampler::countOf(nextSequence + i, c) - zeros[c];
  }
  Line line(size == 1 ? F("S") : F("B"));
  line.field(nextSequence).field(sampler::clockUsOf(nextSequence));
  if (size == 1) {
    for (uint8_t i = 0; i < length; i++) line.field(counts[i]);
  } else {
    line.field(sampler::clockUsOf(nextSequence + size - 1)).field(CHANNEL_COUNT).field(WIDTH).write(',');
    for (uint8_t i = 0; i < length; i++) {
      const uint8_t *littleEndian = reinterpret_cast<const uint8_t *>(&counts[i]);
      for (uint8_t byte = 0; byte < WIDTH; byte++) line.base64(littleEndian[byte]);
    }
  }
  line.end();
  nextSequence += size;
}

// Samples that the ring is about to overwrite are given up. Their numbers tell the host how many.
inline uint8_t waiting() {
  const uint8_t SAFELY_HELD = sampler::RING_SIZE - 4;
  uint32_t taken = sampler::taken();
  if (taken - nextSequence > SAFELY_HELD) nextSequence = taken - SAFELY_HELD;
  return taken - nextSequence;
}

inline void sendIfDue() {
  uint8_t size = blockSize(sampler::periodUs);
  if (waiting() >= size) sendLine(size);
}

inline void sendRest() {
  while (uint8_t size = waiting()) sendLine(min(size, MAX_BLOCK));
}

// Zeroes a channel on the mean of its latest samples, or gives false if there are too few.
inline bool tare(uint8_t index) {
  const uint8_t SAMPLES = 16;
  uint32_t taken = sampler::taken();
  if (!sampler::running || taken < SAMPLES) return false;
  int32_t sum = 0;
  for (uint8_t back = 1; back <= SAMPLES; back++) sum += sampler::countOf(taken - back, index);
  zeros[index] = (sum + SAMPLES / 2) / SAMPLES;
  return true;
}

}  // namespace stream
