import fc from "fast-check";
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { annotate, exclusions, keptResults } from "../../src/storage/annotations.ts";
import { addRevision } from "../../src/storage/revisions.ts";
import { listSessions } from "../../src/storage/session-list.ts";
import { isSession, openSession } from "../../src/storage/session-reader.ts";
import { newSessionDir } from "../../src/storage/session-writer.ts";
import { scratchDir } from "../support/system.ts";
import { chainRig, collect, pluckResult, startSession, storedSession } from "./sessions.ts";

const threeRuns = [1, 2, 3].map((run) => pluckResult(run));
const runsOf = (results) => results.map(({ run }) => run);
const corrected = { reason: "Corrected gauge factor", rig: { ...chainRig, rateHz: 1000 } };

test("a session can be read while it records, and says when it has finished", async () => {
  const writer = await startSession(join(scratchDir(), "new/session"), { operator: "Оператор 1" });
  writer.addResult(threeRuns[0]);
  writer.markSimulated();
  await writer.flush();
  const session = await openSession(writer.dir);
  expect(session.manifest).toMatchObject({
    version: 1,
    operator: "Оператор 1",
    simulated: true,
    rig: chainRig,
  });
  expect(await session.results()).toEqual([threeRuns[0]]);
  expect(await session.state()).toBe("recording");
  await expect(addRevision(session, corrected, [])).rejects.toMatchObject({ code: "session-recording" });
  await writer.close();
  expect(await session.state()).toBe("finished");
});

test("a session goes into an empty folder, but never over a file or into a folder in use", async () => {
  const dir = scratchDir();
  writeFileSync(join(dir, "notes.txt"), "mine");
  mkdirSync(join(dir, "empty"));
  await (await startSession(join(dir, "empty"))).close();
  for (const taken of [dir, join(dir, "notes.txt"), join(dir, "empty")]) {
    await expect(startSession(taken)).rejects.toMatchObject({ code: "session-exists" });
  }
  expect(readFileSync(join(dir, "notes.txt"), "utf8")).toBe("mine");
});

test("a folder's name keeps the rig's words and nothing that a file system minds", () => {
  const name = basename(newSessionDir("data", '../Цепь: "ПР-12,7"?', new Date(2026, 2, 31, 14, 5, 9)));
  expect(name).toMatch(/^2026-03-31_14-05-09_цепь-пр-12-7_[0-9a-f]{4}$/);
});

test("a revision is added beside the earlier ones, even by two analyses at once", async () => {
  const session = await storedSession(scratchDir(), { results: threeRuns });
  const added = await Promise.all([1, 2].map(() => addRevision(session, corrected, [pluckResult(1)])));
  expect(added.map(({ revision }) => revision).sort()).toEqual([2, 3]);
  expect(await session.revisions()).toMatchObject([{ revision: 1, rig: chainRig }, corrected, corrected]);
  expect(await session.results()).toHaveLength(1);
  expect(await session.results(1)).toEqual(threeRuns);
  await expect(session.results(4)).rejects.toMatchObject({ code: "no-revision" });
});

test("a revision that a crash left unfinished does not count", async () => {
  const session = await storedSession(scratchDir(), { results: threeRuns });
  writeFileSync(join(session.dir, "results-2.jsonl"), '{"crc32":"12');
  expect(await session.results()).toEqual(threeRuns);
  expect((await addRevision(session, corrected, [])).revision).toBe(3);
});

test("the latest word on a run's exclusion holds", async () => {
  const session = await storedSession(scratchDir(), { results: threeRuns });
  await annotate(session.dir, { kind: "exclude", run: 1, reason: "Bumped" });
  await annotate(session.dir, { kind: "exclude", run: 2, reason: "Задел стол" });
  await annotate(session.dir, { kind: "include", run: 1 });
  expect(runsOf(await keptResults(session))).toEqual([1, 3]);
  expect(exclusions(await session.annotations())).toEqual(new Map([[2, "Задел стол"]]));
  await expect(annotate(session.dir, { kind: "exclude", run: 3, reason: " " })).rejects.toThrow(/reason/);
});

test("an exclusion stays with its pluck when a revision numbers the runs differently", async () => {
  const session = await storedSession(scratchDir(), { results: threeRuns });
  await annotate(session.dir, { kind: "note", run: 1, text: "Weak" });
  await annotate(session.dir, { kind: "exclude", run: 2, reason: "Bumped" });
  await addRevision(session, corrected, [
    pluckResult(2, { run: 1, startS: 20.1 }),
    pluckResult(3, { run: 2 }),
  ]);
  expect(await keptResults(session)).toMatchObject([{ run: 2, startS: 30 }]);
  expect(await session.annotations()).toMatchObject([{ text: "Weak", run: undefined }, { run: 1 }]);
  expect(runsOf(await keptResults(session, 1))).toEqual([1, 3]);
});

test("a note that follows a torn line is not lost with it", async () => {
  const session = await storedSession(scratchDir());
  appendFileSync(join(session.dir, "annotations.jsonl"), '{"crc32":"0badf00d","data":{"kind":"no\0\0\0');
  const text = 'Two lines\nwith {"crc32":"00000000","data":1}';
  await annotate(session.dir, { kind: "note", text });
  expect(await session.annotations()).toMatchObject([{ text }]);
});

test("a result with a changed digit is dropped, never believed", async () => {
  const session = await storedSession(scratchDir(), { results: threeRuns });
  const path = join(session.dir, "results-1.jsonl");
  writeFileSync(path, readFileSync(path, "utf8").replace('"startS":20', '"startS":21'));
  expect(runsOf(await session.results())).toEqual([1, 3]);
});

test("with any of its files damaged, a session opens with sound content or is refused in one sentence", async () => {
  const records = [{ kind: "bytes", hostMs: 1, bytes: Buffer.from("1,2\n") }];
  const stored = await storedSession(scratchDir(), { results: threeRuns, records });
  await annotate(stored.dir, { kind: "exclude", run: 2, reason: "Bumped" });
  await addRevision(stored, corrected, threeRuns);
  const names = ["manifest.json", "journal.bin", "results-2.jsonl", "revision-2.json", "annotations.jsonl"];
  const damage = fc.tuple(
    fc.constantFrom(...names),
    fc.nat(2000),
    fc.nat(2000),
    fc.uint8Array({ maxLength: 8 }),
  );
  const opensOrRefuses = async ([name, start, removed, inserted]) => {
    const path = join(stored.dir, name);
    const sound = readFileSync(path);
    const at = start % sound.length;
    writeFileSync(path, Buffer.concat([sound.subarray(0, at), inserted, sound.subarray(at + removed)]));
    try {
      const session = await openSession(stored.dir);
      await Promise.all([session.revisions(), collect(session.records())]);
      expect(threeRuns).toEqual(expect.arrayContaining(await keptResults(session)));
    } catch (error) {
      expect(error).toMatchObject({ name: "RigError", message: expect.stringMatching(/^.+\.$/) });
    } finally {
      writeFileSync(path, sound);
    }
  };
  await fc.assert(fc.asyncProperty(damage, opensOrRefuses), { seed: 11, numRuns: 150 });
});

test("a session of a later format asks for a newer rigscope", async () => {
  const { dir, manifest } = await storedSession(scratchDir());
  writeFileSync(join(dir, "manifest.json"), JSON.stringify({ ...manifest, version: 4 }));
  await expect(openSession(dir)).rejects.toThrow(/Update rigscope/);
});

test("sessions are found in a data folder, in its subfolders and as the folder itself", async () => {
  const dataDir = scratchDir();
  const [top, nested, broken] = await Promise.all(
    ["", "2026/chains", ""].map((sub) => storedSession(join(dataDir, sub))),
  );
  writeFileSync(join(broken.dir, "manifest.json"), "{");
  const unreadable = [];
  const found = await listSessions(dataDir, (dir) => unreadable.push(dir));
  expect(found.map(({ dir }) => dir).sort()).toEqual([top.dir, nested.dir].sort());
  expect(unreadable).toEqual([broken.dir]);
  expect(await listSessions(top.dir)).toHaveLength(1);
  expect(await listSessions(join(dataDir, "missing"))).toEqual([]);
  expect(isSession(dataDir)).toBe(false);
});
