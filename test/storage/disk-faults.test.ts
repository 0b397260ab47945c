import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "vite";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { Random } from "../../simulators/parts/random.ts";
import { AppendFile } from "../../src/storage/append-file.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { needs, scratchDir } from "../support/system.ts";
import { collect, startSession } from "./sessions.ts";

const bundleDir = mkdtempSync(join(tmpdir(), "rigscope-"));
const WRITER = join(bundleDir, "doomed-writer.js");

// Bundled once, since compiling it in each of fifty processes would take half a minute.
beforeAll(async () => {
  const output = { entryFileNames: "[name].js" };
  const entry = join(import.meta.dirname, "doomed-writer.ts");
  await build({
    configFile: false,
    logLevel: "silent",
    ssr: { noExternal: true },
    build: { ssr: entry, outDir: bundleDir, rollupOptions: { output } },
  });
  const manifest = {
    name: "rigscope",
    version: "0",
    type: "module",
    exports: { "./package.json": "./package.json" },
  };
  writeFileSync(join(bundleDir, "package.json"), JSON.stringify(manifest));
});
afterAll(() => rmSync(bundleDir, { recursive: true }));

/** Runs a doomed writer, which is killed once it has reported `killAfter` lines. */
async function runWriter(args, { killAfter = Infinity, program = process.execPath } = {}) {
  const child = spawn(program, args, { env: { PATH: process.env.PATH } });
  onTestFinished(() => void child.kill("SIGKILL"));
  let [lines, stderr] = [0, ""];
  child.stderr.on("data", (text) => (stderr += text));
  child.stdout.on("data", (text) => {
    lines += String(text).split("\n").length - 1;
    if (lines >= killAfter) child.kill("SIGKILL");
  });
  const [status] = await once(child, "close");
  return { lines, stderr, status };
}

async function journalledNumbers(session) {
  const numbers = (await collect(session.records())).map(({ bytes }) => Number(String(bytes)));
  expect(numbers).toEqual(numbers.map((_, index) => index));
  return numbers;
}

test("killed at 50 random moments, a session opens with no hole and at most its last 250 ms gone", async () => {
  const random = new Random(50);
  const dataDir = scratchDir();
  const killOne = async (name, killAfter) => {
    const { lines } = await runWriter([WRITER, join(dataDir, name)], { killAfter });
    const session = await openSession(join(dataDir, name));
    expect(lines).toBeGreaterThanOrEqual(killAfter);
    expect(2 * (lines - (await journalledNumbers(session)).length)).toBeLessThanOrEqual(250);
    expect(await session.state()).toBe("interrupted");
  };
  for (let round = 0; round < 10; round++) {
    // Up to 600 ms, so that the kills fall before, in and after the first sync.
    await Promise.all([..."abcde"].map((name) => killOne(name + round, 1 + random.below(300))));
  }
});

test("of several processes that start the same session at once, one records and the others are refused", async () => {
  const dir = join(scratchDir(), "session");
  const racers = await Promise.all([1, 2, 3, 4].map(() => runWriter([WRITER, dir], { killAfter: 20 })));
  const refused = racers.filter(({ status }) => status === 2);
  expect(refused).toHaveLength(3);
  for (const { stderr } of refused) expect(stderr).toMatch(/never overwrites/);

  const before = await journalledNumbers(await openSession(dir));
  await expect(startSession(dir), "after the crash too").rejects.toMatchObject({ code: "session-exists" });
  expect(await journalledNumbers(await openSession(dir))).toEqual(before);
});

test("a disk that takes no more is reported once, and what was written stays readable", async (context) => {
  needs(context, "bash");
  const dir = join(scratchDir(), "session");
  const limited = ["--norc", "-c", 'ulimit -f 100; exec "$@"', "-", process.execPath, WRITER, dir, "3000"];
  const { stderr } = await runWriter(limited, { program: "bash" });
  expect(stderr).toMatch(/^Cannot write .*journal\.bin: .*\n$/);
  const session = await openSession(dir);
  // 100 KiB hold 33 frames of 3019 bytes and part of the next.
  expect(await journalledNumbers(session)).toHaveLength(33);
  expect(await session.state()).toBe("interrupted");
});

test("a full disk is named as such", async (context) => {
  if (!existsSync("/dev/full")) context.skip("this system has no device that is always full");
  const onError = vi.fn();
  const file = new AppendFile("journal.bin", await open("/dev/full", "w"), onError);
  for (let i = 0; i < 3; i++) file.append(Buffer.from("data"));
  await file.close();
  expect(onError.mock.calls.map(([error]) => error.message)).toEqual([
    expect.stringMatching(/the disk is full/),
  ]);
});

test("a disk that has stalled is reported before it can use up the memory", () => {
  const onError = vi.fn();
  const file = new AppendFile("journal.bin", { write: () => new Promise(() => undefined) }, onError);
  const megabyte = Buffer.alloc(2 ** 20);
  for (let i = 0; i < 1000; i++) file.append(megabyte);
  expect(onError.mock.calls).toMatchObject([[{ code: "disk-too-slow" }]]);
  expect(file.waitingBytes).toBeLessThan(70 * 2 ** 20);
});

async function sessionOnFakeClock(changes?) {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  onTestFinished(() => void vi.useRealTimers());
  return startSession(join(scratchDir(), "session"), changes);
}

test("the journal is synced within a second, without being asked", async () => {
  const writer = await sessionOnFakeClock();
  const handle = await open(WRITER);
  const datasync = vi.spyOn(Object.getPrototypeOf(handle), "datasync");
  onTestFinished(() => datasync.mockRestore());
  writer.append({ kind: "bytes", hostMs: 0, bytes: Buffer.from("1\n") });
  while (writer.waitingBytes > 0) await handle.stat();
  expect(datasync).not.toHaveBeenCalled();
  vi.advanceTimersByTime(1000);
  expect(datasync).toHaveBeenCalledOnce();
  await Promise.all([writer.close(), handle.close()]);
});

test.skipIf(process.platform === "win32")(
  "a session that is deleted while it records is reported",
  async () => {
    const onError = vi.fn();
    const writer = await sessionOnFakeClock({ onError });
    rmSync(writer.dir, { recursive: true });
    vi.advanceTimersByTime(1000);
    await writer.close();
    expect(onError.mock.calls).toMatchObject([[{ code: "cannot-write" }]]);
  },
);
