// Carries out the host's commands and answers them.
#pragma once
#include "lines.h"
#include "outputs.h"
#include "stream.h"

namespace commands {

// Why a command is not carried out, or ACCEPTED.
typedef const __FlashStringHelper *Refusal;
const Refusal ACCEPTED = nullptr;

inline Refusal noLoad() { return F("the HX711 gives no readings; check its wiring"); }

inline void describeChannel(Line &line, const char *name, int32_t minCount, int32_t maxCount, int32_t zero) {
  line.field(name).write(':');
  line.print(minCount - zero);
  line.write(':');
  line.print(maxCount - zero);
}

inline Refusal identify() {
  Line line(F("INFO"));
  line.field(1).field(F(DEVICE_ID)).field(F("rigscope Uno 1.1")).field(F("real")).field(1e6 / sampler::periodUs);
  line.field(sampler::TIMED ? F("rate tare set ramp pluck") : F("tare set ramp pluck"));
  uint8_t index = 0;
  for (const AnalogueChannel &channel : ANALOGUE) describeChannel(line, channel.name, 0, 1023, stream::zeros[index++]);
  if (HX711_MODE != HX711_NONE) {
    describeChannel(line, HX711_NAME, -hx711::MAX_COUNT - 1, hx711::MAX_COUNT, stream::zeros[sampler::CHANNEL_COUNT - 1]);
  }
  line.end();
  return ACCEPTED;
}

inline Refusal start() {
  if (sampler::lacksLoad()) return noLoad();
  Line(F("AT")).field(stream::nextSequence).end();
  sampler::start();
  return ACCEPTED;
}

inline Refusal stop() {
  sampler::stop();
  stream::sendRest();
  Line(F("AT")).field(stream::nextSequence).end();
  return ACCEPTED;
}

inline Refusal setRate(float rateHz) {
  if (!sampler::TIMED) return F("the HX711 sets the rate");
  if (sampler::running) return F("stop first");
  if (!(rateHz >= 1 && rateHz <= 1e6 / sampler::LEAST_PERIOD_US)) return F("the rate is out of range");
  uint32_t periodUs = sampler::nearestPeriodUs(rateHz);
  if (!stream::fits(periodUs)) return F("the link is too slow for this rate; see BAUD_RATE");
  sampler::periodUs = periodUs;
  return ACCEPTED;
}

inline Refusal tare(float channel) {
  if (!(channel >= 1 && channel <= sampler::CHANNEL_COUNT)) return F("no such channel");
  return stream::tare(channel - 1) ? identify() : F("start first");
}

inline bool isWithinScale(float forceN) { return forceN >= 0 && forceN <= FULL_SCALE_N; }

inline Refusal set(float forceN) {
  if (!isWithinScale(forceN)) return F("the force is out of range");
  if (forceN > 0 && sampler::lacksLoad()) return noLoad();
  outputs::hold(forceN);
  return ACCEPTED;
}

inline Refusal ramp(float forceN, float seconds) {
  if (!isWithinScale(forceN)) return F("the force is out of range");
  if (!(seconds >= 0.1 && seconds <= 3600)) return F("the time is out of range");
  if (sampler::lacksLoad()) return noLoad();
  outputs::ramp(forceN, seconds);
  return ACCEPTED;
}

// A missing argument is NaN, which fails every range check.
inline Refusal carryOut(const char *word, float first, float second) {
  auto is = [word](PGM_P name) { return strcmp_P(word, name) == 0; };
  if (is(PSTR("IDENTIFY"))) return identify();
  if (is(PSTR("START"))) return start();
  if (is(PSTR("STOP"))) return stop();
  if (is(PSTR("RATE"))) return setRate(first);
  if (is(PSTR("TARE"))) return tare(first);
  if (is(PSTR("SET"))) return set(first);
  if (is(PSTR("RAMP"))) return ramp(first, second);
  if (is(PSTR("PLUCK"))) outputs::release();
  else if (is(PSTR("SAFE"))) outputs::goSafe();
  else if (!is(PSTR("PING"))) return F("unknown command");
  return ACCEPTED;
}

inline float nextNumber() {
  char *field = strtok(nullptr, ",");
  if (!field) return NAN;
  char *end;
  float value = strtod(field, &end);
  return *end == '\0' ? value : NAN;
}

inline void answer(char *body) {
  const char *word = strtok(body, ",");
  const char *id = strtok(nullptr, ",");
  if (!id) return;
  float first = nextNumber();
  float second = nextNumber();
  Refusal refusal = carryOut(word, first, second);
  if (refusal) Line(F("ERR")).field(id).field(refusal).end();
  else Line(F("OK")).field(id).end();
}

}  // namespace commands
