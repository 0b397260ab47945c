import fc from "fast-check";
import { appendFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { encodeFrames, MARKER } from "../../src/storage/journal-frames.ts";
import { JournalScanner } from "../../src/storage/journal-reader.ts";
import { scratchDir } from "../support/system.ts";
import { collect, storedSession } from "./sessions.ts";

const records = [
  { kind: "connected", hostMs: 0.25, port: "/dev/стенд" },
  ...Array.from({ length: 12 }, (_, i) => ({
    kind: "bytes",
    hostMs: 16 * (i + 1),
    bytes: Buffer.from(`${i},42\n`),
  })),
  { kind: "tare", hostMs: 300, zeros: { gap: -12.5 } },
];
const frames = records.flatMap(encodeFrames);
const journal = Buffer.concat(frames);
const frameEnds = frames.map((_, i) => Buffer.concat(frames.slice(0, i + 1)).length);

function scan(bytes, pieceBytes = bytes.length) {
  const scanner = new JournalScanner();
  const found = [];
  for (let at = 0; at < bytes.length; at += pieceBytes)
    found.push(...scanner.push(bytes.subarray(at, at + pieceBytes)));
  return [...found, ...scanner.end()];
}

/** Compares much faster than the records themselves. */
const asText = (found) => Buffer.concat(found.flatMap(encodeFrames)).toString("hex");

test("a frame is laid out as the manual says", () => {
  // The checksum is Python's zlib.crc32 of the 14 bytes after it.
  const [frame] = encodeFrames({ kind: "bytes", hostMs: 1.5, bytes: Buffer.from("42\n") });
  expect(frame.toString("hex")).toBe("f5525331" + "37f7b50f" + "01" + "0300" + "000000000000f83f" + "34320a");
});

test("records come back from the disk as they went in", async () => {
  const session = await storedSession(scratchDir(), { records });
  expect(await collect(session.records())).toEqual(records);
});

test("a burst larger than a frame, and than one read, comes back whole", async () => {
  const bytes = Buffer.from(Array.from({ length: 700_000 }, (_, i) => i % 251));
  const session = await storedSession(scratchDir(), { records: [{ kind: "bytes", hostMs: 1, bytes }] });
  const found = await collect(session.records());
  expect(Buffer.concat(found.map((record) => record.bytes)).equals(bytes)).toBe(true);
});

test.for([0, 1, 4096])(
  "a journal cut at any byte and followed by %i zeros keeps every whole frame",
  (zeros) => {
    for (let cut = 0; cut <= journal.length; cut++) {
      const whole = frameEnds.filter((end) => end <= cut).length;
      const found = scan(Buffer.concat([journal.subarray(0, cut), Buffer.alloc(zeros)]));
      expect(asText(found), `cut at ${cut}`).toBe(asText(records.slice(0, whole)));
    }
  },
);

test("a session whose journal is torn and ends in megabytes of zeros opens", async () => {
  const session = await storedSession(scratchDir(), { records });
  truncateSync(join(session.dir, "journal.bin"), journal.length - 5);
  appendFileSync(join(session.dir, "journal.bin"), Buffer.alloc(3_000_000));
  expect(await collect(session.records())).toEqual(records.slice(0, -1));
});

test("a flipped bit at any byte costs one frame, and reads as a disconnection in its place", () => {
  for (let at = 0; at < frameEnds.at(-2); at++) {
    const damaged = Buffer.from(journal);
    damaged[at] ^= 1 << (at % 8);
    const hit = frameEnds.findIndex((end) => at < end);
    const found = scan(damaged);
    expect(found[hit].reason).toBe(`${frames[hit].length} bytes of the journal are damaged`);
    expect(asText(found.toSpliced(hit, 1))).toBe(asText(records.toSpliced(hit, 1)));
  }
});

test("whatever is spliced into a journal, every frame that is left whole is found, and no other", () => {
  const junk = fc.oneof(
    fc.uint8Array({ maxLength: 60 }),
    fc.uint8Array({ maxLength: 30 }).map((tail) => Buffer.concat([MARKER, tail])),
    fc.nat(200_000).map((length) => Buffer.alloc(length)),
  );
  const splice = fc.tuple(fc.nat(journal.length), fc.nat(80), junk, fc.integer({ min: 200, max: 90_000 }));
  fc.assert(
    fc.property(splice, ([at, removed, inserted, pieceBytes]) => {
      const damaged = Buffer.concat([journal.subarray(0, at), inserted, journal.subarray(at + removed)]);
      const found = scan(damaged, pieceBytes).filter(({ kind }) => kind !== "disconnected");
      expect(asText(found)).toBe(asText(records.filter((_, i) => damaged.includes(frames[i]))));
    }),
    { seed: 5, numRuns: 400 },
  );
});
