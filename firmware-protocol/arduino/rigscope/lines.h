// Framing: lines out with their CRC, and lines in once their CRC holds.
#pragma once
#include <Arduino.h>

// CRC-32, half a byte at a time.
inline uint32_t crcAdd(uint32_t crc, uint8_t byte) {
  static const uint32_t TABLE[16] = {0x00000000, 0x1DB71064, 0x3B6E20C8, 0x26D930AC, 0x76DC4190, 0x6B6B51F4,
                                     0x4DB26158, 0x5005713C, 0xEDB88320, 0xF00F9344, 0xD6D6A3E8, 0xCB61B38C,
                                     0x9B64C2B0, 0x86D3D2D4, 0xA00AE278, 0xBDBDF21C};
  crc = (crc >> 4) ^ TABLE[(crc ^ byte) & 15];
  return (crc >> 4) ^ TABLE[(crc ^ (byte >> 4)) & 15];
}

const uint32_t CRC_START = 0xFFFFFFFF;

// One line on its way out: Line(F("OK")).field(id).end();
class Line : public Print {
 public:
  explicit Line(const __FlashStringHelper *word) {
    Serial.write('$');
    print(word);
  }

  size_t write(uint8_t byte) override {
    crc = crcAdd(crc, byte);
    return Serial.write(byte);
  }

  template <typename Value>
  Line &field(Value value) {
    write(',');
    print(value);
    return *this;
  }

  // Adds one byte to a base64 field, which must be the line's last.
  void base64(uint8_t byte) {
    bits = (bits << 8) | byte;
    for (bitCount += 8; bitCount >= 6; bitCount -= 6) writeDigit(bits >> (bitCount - 6));
  }

  void end() {
    if (bitCount > 0) writeDigit(bits << (6 - bitCount));
    for (uint8_t filled = bitCount; filled % 6 != 0; filled += 2) write('=');
    Serial.write('*');
    for (int8_t shift = 28; shift >= 0; shift -= 4) Serial.write("0123456789ABCDEF"[(~crc >> shift) & 15]);
    Serial.write('\n');
  }

 private:
  uint32_t crc = CRC_START;
  uint16_t bits = 0;
  uint8_t bitCount = 0;

  void writeDigit(uint8_t value) {
    static const char DIGITS[] PROGMEM = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    write(pgm_read_byte(DIGITS + (value & 63)));
  }
};

class LineReader {
 public:
  // The body of the next sound line, or nullptr if none has come yet.
  char *read() {
    while (Serial.available()) {
      char next = Serial.read();
      if (next == '$') length = 0;
      else if (next == '\n' && finish()) return text;
      else if (next != '\r' && length < NO_LINE) text[length++] = next;
    }
    return nullptr;
  }

 private:
  // The length while no line has begun, and of one that is too long.
  static const uint8_t NO_LINE = 63;
  static const uint8_t CRC_LENGTH = 9;
  char text[NO_LINE + 1];
  uint8_t length = NO_LINE;

  bool finish() {
    uint8_t end = length;
    length = NO_LINE;
    if (end == NO_LINE || end < CRC_LENGTH || text[end - CRC_LENGTH] != '*') return false;
    uint8_t bodyLength = end - CRC_LENGTH;
    text[end] = text[bodyLength] = '\0';
    uint32_t crc = CRC_START;
    for (uint8_t i = 0; i < bodyLength; i++) crc = crcAdd(crc, text[i]);
    return ~crc == strtoul(text + bodyLength + 1, nullptr, 16);
  }
};
