import { crc32 } from "node:zlib";
import type { BinaryFormat } from "../../rig/binary-schema.ts";

type Checksum = [bytes: number, of: (bytes: Uint8Array) => number];

const sumOf = (bytes: Uint8Array) => bytes.reduce((sum, byte) => sum + byte, 0);

/** A CRC that takes each byte from its highest bit (Williams, "A painless guide to CRC error detection algorithms"). */
function crc(bits: number, polynomial: number, initial: number): Checksum {
  const step = (remainder: number, byte: number) => {
    remainder ^= byte << (bits - 8);
    for (let bit = 0; bit < 8; bit++)
      remainder = (remainder << 1) ^ ((remainder >> (bits - 1)) & 1 ? polynomial : 0);
    return remainder & (2 ** bits - 1);
  };
  return [bits / 8, (bytes) => bytes.reduce(step, initial)];
}

/** One that takes each byte from its lowest bit, with the polynomial's bits in reverse. */
function reflectedCrc(bits: number, polynomial: number, initial: number): Checksum {
  const step = (remainder: number, byte: number) => {
    remainder ^= byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >> 1) ^ (remainder & 1 ? polynomial : 0);
    return remainder;
  };
  return [bits / 8, (bytes) => bytes.reduce(step, initial)];
}

export const CHECKSUMS: Record<NonNullable<BinaryFormat["checksum"]>["type"], Checksum> = {
  sum8: [1, (bytes) => sumOf(bytes) & 0xff],
  "sum8-negated": [1, (bytes) => -sumOf(bytes) & 0xff],
  sum16: [2, (bytes) => sumOf(bytes) & 0xffff],
  xor8: [1, (bytes) => bytes.reduce((sum, byte) => sum ^ byte, 0)],
  crc8: crc(8, 0x07, 0),
  "crc8-maxim": reflectedCrc(8, 0x8c, 0),
  "crc16-modbus": reflectedCrc(16, 0xa001, 0xffff),
  "crc16-arc": reflectedCrc(16, 0xa001, 0),
  "crc16-ccitt-false": crc(16, 0x1021, 0xffff),
  "crc16-xmodem": crc(16, 0x1021, 0),
  "crc16-kermit": reflectedCrc(16, 0x8408, 0),
  crc32: [4, (bytes) => crc32(bytes)],
};
