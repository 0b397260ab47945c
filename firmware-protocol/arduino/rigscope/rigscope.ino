// The reference firmware for rigscope, for an Arduino Uno or Nano (ATmega328P at 16 MHz). Edit settings.h.
#include "commands.h"

const uint16_t HOST_SILENCE_MS = 2000;
// Its first reading takes up to 400 ms from power-up.
const uint16_t HX711_START_MS = 1000;

LineReader reader;
bool hostIsThere = false;
uint32_t lastHeardMs;

void setup() {
  outputs::begin();
  sampler::stop();
  if (HX711_MODE != HX711_NONE) hx711::begin();
  Serial.begin(BAUD_RATE);
  Line(F("BOOT")).end();
}

void raiseAlarm(const __FlashStringHelper *reason) {
  outputs::goSafe();
  Line(F("ALARM")).field(reason).end();
}

// More samples would repeat the last load for ever. The host asks to start again until the HX711 is back.
void watchLoad() {
  static bool isTold = false;
  bool lacksLoad = sampler::lacksLoad() && (sampler::running || millis() > HX711_START_MS);
  if (lacksLoad && sampler::running) {
    sampler::stop();
    stream::sendRest();
    outputs::goSafe();
  }
  if (lacksLoad && hostIsThere && !isTold) raiseAlarm(commands::noLoad());
  isTold = lacksLoad && hostIsThere;
}

void loop() {
  while (char *body = reader.read()) {
    hostIsThere = true;
    lastHeardMs = millis();
    commands::answer(body);
  }
  if (hostIsThere && millis() - lastHeardMs >= HOST_SILENCE_MS) {
    hostIsThere = false;
    raiseAlarm(F("host silent"));
  }
  outputs::update();
  sampler::poll(stream::waiting() == 0);
  watchLoad();
  stream::sendIfDue();
}
