import { copyFileSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { lowSpace } from "../../src/bench/disk-hints.ts";
import { DiskWatch } from "../../src/bench/disk-watch.ts";
import { readRigFile } from "../../src/rig/rig-file.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { startSession } from "../storage/sessions.ts";
import { resultOf, simulatedLab, statusOf } from "../support/bench.ts";
import { card, expectText, openPage, press, screenshot } from "../support/browser.ts";
import { labOf, serveLab } from "../support/dashboard.ts";
import { smallDisk } from "../support/small-disk.ts";
import { ROOT, scratchDir } from "../support/system.ts";

const hintCodes = ({ hints }) => hints.map(({ code }) => code);

test("a full disk is told, no run is shown that is not stored, and recording goes on when there is room", async (context) => {
  const disk = await smallDisk(context, 40);
  const dataDir = join(disk.dir, "data");
  const { lab, bench, device } = await simulatedLab("chain", {
    dataDir,
    device: { automatic: true, speed: 10 },
  });
  const shown = [];
  bench.on("result", (result) => shown.push(result.run));
  await statusOf(bench, ({ session }) => session.runs).toBeGreaterThan(0);
  const first = bench.sessionDir;

  disk.fill();
  await statusOf(bench, ({ alarm }) => alarm?.message).toMatch(
    /^Nothing is being recorded\. The disk is full/,
  );
  // Several more runs are made by hand.
  const untilS = device.timeS + 15;
  await expect.poll(() => device.timeS).toBeGreaterThan(untilS);
  await expect(bench.newSession()).rejects.toThrow(/the disk is full/);
  await expect(bench.pluck()).rejects.toThrow(/^Nothing is being recorded\. The disk is full/);
  const stored = await openSession(first);
  expect(shown).toEqual((await stored.results()).map(({ run }) => run));
  expect(bench.status()).toMatchObject({
    trigger: "disarmed",
    session: { runs: shown.length },
    disk: { recording: false },
  });
  expect(hintCodes(bench.status())).toContain("not-recording");
  expect(await stored.state()).toBe("interrupted");
  expect(readdirSync(dataDir)).toEqual([basename(first)]);

  const next = await resultOf(bench, () => disk.free());
  expect(next.run).toBe(1);
  expect(bench.status()).toMatchObject({ alarm: undefined, disk: { recording: true } });
  await lab.close();
  expect(bench.sessionDir).not.toBe(first);
  expect((await (await openSession(bench.sessionDir)).results())[0].startS).toBe(next.startS);
});

test("a session that cannot begin leaves nothing behind", async (context) => {
  const disk = await smallDisk(context, 1);
  disk.fill();
  await expect(startSession(join(disk.dir, "session"))).rejects.toThrow(/the disk is full/);
  expect(readdirSync(disk.dir)).toEqual(["ballast"]);
});

test("the page shows how long the space will last, warns, and never says Recording of a full disk", async (context) => {
  const disk = await smallDisk(context, 50);
  const { lab } = await simulatedLab("chain", {
    dataDir: disk.dir,
    device: { speed: 1 },
    setup: { realTime: true },
  });
  const page = await openPage(context, await serveLab(labOf(lab.benches())));
  const body = page.locator("body");
  await expectText(
    card(page, /^Session$/),
    /Size\s+[\d.]+ [kM]B\s+Disk\s+\d+ MB free, for about \d+ minutes/,
  );
  await expectText(body, /The disk will be full in about \d+ minutes.*keep: runs/);
  await screenshot(page, "disk-low");
  disk.fill();
  await expectText(body, /Not recording[^]*Nothing is being recorded/);
  expect(await body.innerText()).not.toMatch(/Recording at|no sample missing/);
  await screenshot(page, "disk-full");
  disk.free();
  await expectText(body, /Recording again, in a new session/);
});

test("the page sets a rig to keep only its runs, and saves that in its file", async (context) => {
  const rigFile = join(scratchDir(), "rig.yaml");
  copyFileSync(join(ROOT, "examples/rigs/chain.yaml"), rigFile);
  const { lab, bench } = await simulatedLab("chain", { device: { speed: 1 }, setup: { rigFile } });
  const page = await openPage(context, await serveLab(lab));
  await press(page, "Specimen and limits");
  await page.getByLabel("Keep only the samples around runs").check();
  await screenshot(page, "keep-runs");
  await press(page, "Save and begin a session");
  await expectText(card(page, /^Session$/), /of the runs alone/);
  expect([bench.rig.keep, readRigFile(rigFile).keep]).toEqual(["runs", "runs"]);
});

test("the space is shared by all the benches on a disk", async () => {
  const dir = scratchDir();
  const watches = [new DiskWatch(), new DiskWatch()];
  onTestFinished(() => watches.forEach((watch) => watch.close()));
  for (const [index, watch] of watches.entries()) {
    await watch.look(dir);
    watch.mark(0, 500, 2000);
    watch.mark(1000, 600, 2000);
    expect(watch.lastsS).toBeUndefined();
    watch.mark(10_000, 500 + 10_000 * (index + 1), 2000);
  }
  expect(watches[0].lastsS).toBe(watches[0].freeBytes / 3000);
});

test.for([
  [4 * 86_400, {}, undefined],
  [2.5 * 86_400, {}, "about 2 days: 16 GB"],
  [2.5 * 86_400, { limitS: 3600 }, undefined],
  [3600, { isBrief: true }, undefined],
  [90, { isBrief: true }, "under 2 minutes: 16 GB"],
])("with %d s of space left and %o, the warning is %s", ([lastsS, recording, expected]) => {
  const warning = lowSpace({ freeBytes: 16.4e9, lastsS }, {}, recording);
  expect(warning?.message.match(/full in (.*) is left/)[1]).toBe(expected);
});
