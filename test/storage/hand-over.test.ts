import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import {
  copyFileSync,
  statSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test, vi } from "vitest";
import { importIntoCatalogue } from "../../src/results/archive/import-into-catalogue.ts";
import { reanalyse as reanalyseJournal } from "../../src/results/sources/reanalyse.ts";
import { annotate, keptResults } from "../../src/storage/annotations.ts";
import { importSession, removeDeadImports } from "../../src/storage/import-session.ts";
import { addRevision } from "../../src/storage/revisions.ts";
import { packSession } from "../../src/storage/session-file.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { summariseSession } from "../../src/storage/session-summary.ts";
import { needs, ROOT, scratchDir } from "../support/system.ts";
import { chainRig, HEALTH, pluckResult, startSession, storedSession } from "./sessions.ts";

const exclude = (dir, run) => annotate(dir, { kind: "exclude", run, reason: "Bumped" });
const include = (dir, run) => annotate(dir, { kind: "include", run });
const kept = async (dir) => (await keptResults(await openSession(dir))).map(({ run }) => run);
const summaryOf = async (dir) => summariseSession(await openSession(dir));
const filesOf = (dir) =>
  Object.fromEntries(readdirSync(dir).map((name) => [name, readFileSync(join(dir, name), "latin1")]));

/** The journals here hold no plucks, so an analysis finds what was found live. */
const reanalyse = async (session, rig, reason) =>
  addRevision(session, { reason, rig }, await session.results(1));
const recalibrate = async (dir, name) => reanalyse(await openSession(dir), { ...chainRig, name }, name);

async function packed(dir) {
  const file = join(scratchDir(), "session.rigscope");
  writeFileSync(file, await buffer(packSession(dir)));
  return file;
}

const handOver = async (dir, dataDir) => importSession(await packed(dir), dataDir, reanalyse);

/** Runs `action` on a PC whose clock is off. */
async function withClock(offsetS, action) {
  vi.setSystemTime(Date.now() + 1000 * offsetS);
  await action().finally(() => vi.useRealTimers());
}

/** The owner is recording, and a colleague has been given the first two runs. */
async function midway() {
  const [owner, colleague] = [scratchDir(), scratchDir()];
  const writer = await startSession(join(owner, "live"));
  onTestFinished(() => writer.close());
  const record = async (...runs) => {
    for (const run of runs) {
      writer.append({ kind: "bytes", hostMs: run, bytes: Buffer.from(`${run},2\n`) });
      writer.addResult(pluckResult(run));
      writer.addHealth(run, HEALTH);
    }
    await writer.flush();
  };
  await record(1, 2);
  const early = await packed(writer.dir);
  const { dir: copy } = await importSession(early, colleague, reanalyse);
  return { owner, colleague, writer, original: writer.dir, copy, record, early };
}

test("a session that is handed over again brings its later runs and exclusions, and loses its mark once it has ended", async () => {
  const { colleague, writer, original, copy, record, early } = await midway();
  await record(3);
  expect(await handOver(original, colleague)).toMatchObject({
    dir: copy,
    wasHere: true,
    merged: { runs: 1 },
  });
  expect(await summaryOf(copy)).toMatchObject({ runs: 3, copiedWhileRecordingAt: expect.any(String) });

  await record(4, 5);
  // As if the folder had been copied by hand.
  writeFileSync(join(copy, "recording.lock"), "");
  await exclude(original, 2);
  writer.markSimulated();
  await writer.close();
  const { merged } = await handOver(original, colleague);
  expect(merged).toEqual({ recording: true, runs: 2, revisions: 0, annotations: 1, reanalysed: false });
  expect(await summaryOf(copy)).toEqual(await summaryOf(original));
  expect(filesOf(copy)["journal.bin"]).toBe(filesOf(original)["journal.bin"]);
  expect(await kept(copy)).toEqual([1, 3, 4, 5]);

  const whole = filesOf(copy);
  for (const file of [early, await packed(original)]) {
    expect(await importSession(file, colleague, reanalyse)).toEqual({ dir: copy, wasHere: true });
  }
  expect(filesOf(copy)).toEqual(whole);
  expect(readdirSync(colleague)).toEqual([basename(copy)]);
});

test("a copy that ends in the middle of a line is completed, and ends as the original did", async () => {
  const { colleague, writer, original, copy } = await midway();
  for (const name of ["journal.bin", "results-1.jsonl"])
    truncateSync(join(copy, name), filesOf(copy)[name].length - 9);
  await writer.close();
  writeFileSync(join(original, "recording.lock"), "");
  await handOver(original, colleague);
  expect(filesOf(copy)).toEqual(filesOf(original));
});

test("both sides keep their notes, and the later decision holds on both, whichever way the file goes", async () => {
  const { owner, colleague, original, copy } = await midway();
  await withClock(-20, () => exclude(original, 1));
  await withClock(-10, () => include(copy, 1));
  await withClock(3600, () => exclude(copy, 2));
  await annotate(original, { kind: "note", text: "The owner's" });
  await annotate(copy, { kind: "note", text: "The colleague's" });
  const before = filesOf(copy)["annotations.jsonl"];
  const expectBoth = async (runs) => {
    await handOver(original, colleague);
    await handOver(copy, owner);
    for (const dir of [original, copy]) {
      expect(await kept(dir)).toEqual(runs);
      expect((await summaryOf(dir)).notes).toEqual(["The owner's", "The colleague's"]);
    }
  };
  await expectBoth([1]);
  // It answers the exclusion, although by the clocks it comes an hour before it.
  await include(original, 2);
  await expectBoth([1, 2]);
  expect(filesOf(copy)["annotations.jsonl"].startsWith(before)).toBe(true);
  expect(await summaryOf(original)).toMatchObject({ state: "recording", copiedWhileRecordingAt: undefined });
});

test.for(["owner", "colleague"])(
  "a revision made on half the recording is made again on the whole, at the %s's",
  async (side) => {
    const { owner, colleague, writer, original, copy, record } = await midway();
    await recalibrate(copy, "Corrected");
    await record(3);
    await expect(handOver(copy, owner)).rejects.toMatchObject({ code: "session-recording" });
    await writer.close();
    const [from, to] = side === "owner" ? [copy, owner] : [original, colleague];
    const { dir, merged } = await handOver(from, to);
    expect(merged.reanalysed).toBe(true);
    expect(await kept(dir)).toEqual([1, 2, 3]);
    expect((await (await openSession(dir)).revisions()).at(-1).rig.name).toBe("Corrected");
    expect((await handOver(from, to)).merged).toBeUndefined();
  },
);

test("where both sides made a second revision, both are kept, the newer counts, and exclusions stay on their runs", async () => {
  const { owner, colleague, writer, original, copy } = await midway();
  await writer.close();
  await handOver(original, colleague);
  const renumbered = [{ ...pluckResult(2), run: 1 }];
  await withClock(-10, async () =>
    addRevision(await openSession(original), { reason: "Older", rig: chainRig }, renumbered),
  );
  await exclude(original, 1);
  await recalibrate(copy, "Newer");
  await handOver(original, colleague);
  await handOver(copy, owner);
  for (const dir of [original, copy]) {
    const revisions = await (await openSession(dir)).revisions();
    expect(
      revisions
        .map(({ reason }) => reason)
        .slice(1, 3)
        .sort(),
    ).toEqual(["Newer", "Older"]);
    expect(revisions.slice(3)).toMatchObject([{ rig: { name: "Newer" } }]);
    expect(await kept(dir)).toEqual([1]);
  }
  expect((await handOver(original, colleague)).merged).toBeUndefined();
});

test("a merge that is cut short is finished by the next", async () => {
  const { colleague, writer, original, copy, record } = await midway();
  await recalibrate(copy, "Corrected");
  await record(3);
  await writer.close();
  await expect(
    importSession(await packed(original), colleague, () => Promise.reject(new Error("Cut"))),
  ).rejects.toThrow();
  await handOver(original, colleague);
  expect(await summaryOf(copy)).toMatchObject({ runs: 3, copiedWhileRecordingAt: undefined });
});

test("a file whose recording differs from the one here is refused, and changes nothing", async () => {
  const { colleague, original, copy, record } = await midway();
  await record(3);
  await exclude(original, 1);
  writeFileSync(join(copy, "journal.bin"), "x", { flag: "r+" });
  const before = filesOf(copy);
  await expect(handOver(original, colleague)).rejects.toThrow(/journal.bin differs.*Nothing was changed/);
  expect(filesOf(copy)).toEqual(before);
});

test("a file that is dropped twice at once is added once", async () => {
  const file = await packed((await storedSession(scratchDir())).dir);
  const dataDir = scratchDir();
  await Promise.all([1, 2].map(() => importSession(file, dataDir, reanalyse)));
  expect(readdirSync(dataDir)).toHaveLength(1);
});

test("the draft of an import stays while its process lives, and goes at the next import once it is killed", async (context) => {
  needs(context, "mkfifo");
  const dataDir = scratchDir();
  // Nobody writes to it, so the import waits for ever.
  const endless = join(scratchDir(), "endless.rigscope");
  execFileSync("mkfifo", [endless]);
  const source = pathToFileURL(join(ROOT, "src/storage/import-session.ts"));
  const script = `import("${source}").then(({ importSession }) => importSession(...process.argv.slice(1)))`;
  const child = spawn(process.execPath, ["--import", "tsx", "-e", script, endless, dataDir], { cwd: ROOT });
  onTestFinished(() => void child.kill("SIGKILL"));
  await expect
    .poll(() => readdirSync(dataDir), { timeout: 100_000 })
    .toEqual([expect.stringMatching(/^\.import-/)]);
  await removeDeadImports(dataDir);
  expect(readdirSync(dataDir)).toHaveLength(1);

  child.kill("SIGKILL");
  await once(child, "close");
  const { dir } = await handOver((await storedSession(scratchDir())).dir, dataDir);
  expect(readdirSync(dataDir)).toEqual([basename(dir)]);
});

test("a draft whose process cannot be asked goes once it has lain idle, and no other folder does", async () => {
  const dataDir = scratchDir();
  const idle = [".import-Ab12Cd", ".import-0badc0de-77-Ab12Cd", ".import-notes-of-monday"];
  for (const name of [...idle, ".import-Fresh1"]) mkdirSync(join(dataDir, name));
  for (const name of idle) utimesSync(join(dataDir, name), 0, 0);
  await removeDeadImports(dataDir);
  expect(readdirSync(dataDir).sort()).toEqual([".import-Fresh1", ".import-notes-of-monday"]);
});

test("a real recording that was analysed while half of it was here gives every run once the rest has come", async () => {
  const original = join(ROOT, "test/fixtures/session-v1");
  const dataDir = scratchDir();
  const copy = join(dataDir, "half");
  mkdirSync(copy);
  for (const name of ["manifest.json", "journal.bin"]) copyFileSync(join(original, name), join(copy, name));
  truncateSync(join(copy, "journal.bin"), statSync(join(copy, "journal.bin")).size >> 1);
  const half = await openSession(copy);
  await withClock(1e8, () => reanalyseJournal(half, half.manifest.rig, "Checked"));
  expect((await half.results()).length).toBeLessThan(3);

  const imported = await importIntoCatalogue(dataDir, await packed(original));
  expect(imported).toMatchObject({ name: "half", merged: { runs: 3, revisions: 1, reanalysed: true } });
  expect(await kept(copy)).toEqual(await kept(original));
});
