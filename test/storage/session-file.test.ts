import fc from "fast-check";
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import tar from "tar-stream";
import { expect, test } from "vitest";
import { reanalyse } from "../../src/results/sources/reanalyse.ts";
import { readRigFile } from "../../src/rig/rig-file.ts";
import { annotate } from "../../src/storage/annotations.ts";
import { importSession } from "../../src/storage/import-session.ts";
import { addRevision } from "../../src/storage/revisions.ts";
import { packSession } from "../../src/storage/session-file.ts";
import { isSession, openSession } from "../../src/storage/session-reader.ts";
import { summariseSession } from "../../src/storage/session-summary.ts";
import { needs, ROOT, scratchDir } from "../support/system.ts";
import { chainRig, collect, pluckResult, startSession, storedSession } from "./sessions.ts";

async function packedSession() {
  const records = [{ kind: "bytes", hostMs: 1, bytes: Buffer.from("1,2\n".repeat(9000)) }];
  const session = await storedSession(scratchDir(), { records, results: [pluckResult(1)] });
  await annotate(session.dir, { kind: "note", text: "Смазана" });
  await addRevision(session, { reason: "New zero", rig: chainRig }, [pluckResult(1), pluckResult(2)]);
  const file = join(scratchDir(), "понедельник.rigscope");
  writeFileSync(file, await buffer(packSession(session.dir)));
  return { session, file };
}

const contentOf = async (session) => ({
  manifest: session.manifest,
  state: await session.state(),
  journal: readFileSync(join(session.dir, "journal.bin"), "latin1"),
  revisions: await session.revisions(),
  results: await session.results(),
  annotations: await session.annotations(),
});

test("a session's file opens as the session does, but cannot be changed", async () => {
  const { session, file } = await packedSession();
  expect(isSession(file)).toBe(true);
  const opened = await openSession(file);
  expect(await contentOf(opened)).toEqual(await contentOf(session));
  await expect(addRevision(opened, { reason: "Again", rig: chainRig }, [])).rejects.toMatchObject({
    code: "session-packed",
  });
});

test("tar unpacks a session's file, and packs one that rigscope opens", async (context) => {
  needs(context, "tar");
  const { session, file } = await packedSession();
  const dir = scratchDir();
  execFileSync("tar", ["xzf", file, "-C", dir]);
  execFileSync("tar", ["czf", file, "-C", dirname(session.dir), basename(session.dir)]);
  for (const path of [dir, file])
    expect(await contentOf(await openSession(path))).toEqual(await contentOf(session));
});

test("a session that is still recording is packed as far as it has come, and the copy says so", async () => {
  const writer = await startSession(join(scratchDir(), "live"));
  writer.append({ kind: "armed", hostMs: 0, armed: true });
  await writer.flush();
  const file = join(scratchDir(), "live.rigscope");
  writeFileSync(file, await buffer(packSession(writer.dir)));
  await writer.close();
  expect(await collect((await openSession(file)).records())).toHaveLength(1);
  const markOf = async (path) => (await summariseSession(await openSession(path))).copiedWhileRecordingAt;
  expect(Date.parse(await markOf(file))).toBeGreaterThanOrEqual(Date.parse(writer.manifest.startedAt));
  expect(await markOf(writer.dir)).toBeUndefined();
});

test("a summary names the film, which alone tells the sessions of a series apart", async () => {
  const bearingRig = readRigFile(join(ROOT, "examples/rigs/bearing.yaml"));
  const specimen = { ...bearingRig.specimen, film: { thicknessMm: 0.1, modulusMPa: 3000, poisson: 0.4 } };
  const session = await storedSession(scratchDir(), { rig: { ...bearingRig, specimen } });
  expect((await summariseSession(session)).specimen).toBe(`${specimen.name}, 0.1 mm film`);
});

test("importing a session twice adds it once", async () => {
  const { session, file } = await packedSession();
  const dataDir = join(scratchDir(), "new");
  const { dir, wasHere } = await importSession(file, dataDir, reanalyse);
  expect(wasHere).toBe(false);
  expect(await contentOf(await openSession(dir))).toEqual(await contentOf(session));
  expect(await importSession(file, dataDir, reanalyse)).toEqual({ dir, wasHere: true });
  expect(readdirSync(dataDir)).toEqual([basename(dir)]);
});

test("a session's file that is cut short or damaged is refused, and leaves nothing behind", async () => {
  const { file } = await packedSession();
  const sound = readFileSync(file);
  const dataDir = scratchDir();
  // The first ten bytes of a gzip file are not under its checksum.
  const damage = fc.tuple(fc.integer({ min: 10, max: sound.length - 1 }), fc.boolean());
  const isRefused = async ([at, isCut]) => {
    writeFileSync(file, isCut ? sound.subarray(0, at) : sound.map((byte, i) => (i === at ? ~byte : byte)));
    await expect(importSession(file, dataDir, reanalyse)).rejects.toThrow(/is not a whole session file/);
  };
  await fc.assert(fc.asyncProperty(damage, isRefused), { seed: 2, numRuns: 40, examples: [[[0, true]]] });
  expect(readdirSync(dataDir)).toEqual([]);
});

test("an entry named for a place outside the session is not written there", async () => {
  const parent = scratchDir();
  mkdirSync(join(parent, "data"));
  const archive = tar.pack();
  for (const name of ["../../journal.bin", "../stray.txt"]) archive.entry({ name }, "x");
  archive.finalize();
  const file = join(scratchDir(), "odd.rigscope");
  writeFileSync(file, gzipSync(await buffer(archive)));
  await expect(importSession(file, join(parent, "data"), reanalyse)).rejects.toMatchObject({
    code: "session-damaged",
  });
  expect(readdirSync(parent, { recursive: true })).toEqual(["data"]);
});
