// All that a lab may want to change. ../README.md has the wiring.
#pragma once
#include <Arduino.h>

// Give each board its own name: rigscope recognises a rig by it after a replug.
#define DEVICE_ID "uno-1"

// Converted in this order, 112 microseconds apart.
struct AnalogueChannel {
  const char *name;
  uint8_t pin;
};
const AnalogueChannel ANALOGUE[] = {{"displacement", A0}, {"tension", A1}};

// An HX711 load-cell amplifier, as one more channel after the analogue ones.
#define HX711_NONE 0
#define HX711_HELD 1   // each sample repeats its latest reading: for a steady tension beside a fast signal
#define HX711_PACES 2  // each of its readings starts a sample: for load cycles
#define HX711_MODE HX711_NONE
#define HX711_NAME "load"
const uint8_t HX711_RATE_HZ = 80;  // 10 with its RATE pin low, as on most boards as sold
const uint8_t HX711_DATA_PIN = 4;
const uint8_t HX711_CLOCK_PIN = 5;

// Two analogue channels fit 115200 baud at 1000 Hz. For 2000 Hz, or with more channels, use 500000.
const uint32_t BAUD_RATE = HX711_MODE == HX711_HELD ? 500000 : 115200;
const uint16_t DEFAULT_RATE_HZ = 1000;

// High for a moment on PLUCK.
const uint8_t RELEASE_PIN = 7;
const uint16_t RELEASE_MS = 200;

// The duty is the set-point over the full scale. Pins 9 and 10 cannot be used: their timer paces the samples.
const uint8_t SET_POINT_PIN = 3;
const float FULL_SCALE_N = 3000;
// High while a set-point is held, low in the safe state.
const uint8_t ENABLE_PIN = 8;
