// The reference firmware for rigscope, for an Arduino Uno or Nano (ATmega328P at 16 MHz). Edit settings.h.
#include "commands.h"

const uint16_t HOST_SILENCE_MS = 2000;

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

void loop() {
  while (char *body = reader.read()) {
    hostIsThere = true;
    lastHeardMs = millis();
    commands::answer(body);
  }
  if (hostIsThere && millis() - lastHeardMs >= HOST_SILENCE_MS) {
    hostIsThere = false;
    outputs::goSafe();
    Line(F("ALARM")).field(F("host silent")).end();
  }
  outputs::update();
  sampler::poll(stream::waiting() == 0);
  stream::sendIfDue();
}
