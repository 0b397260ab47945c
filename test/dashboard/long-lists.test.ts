import { appendFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { sessionDetail, sessionResults } from "../../src/results/archive/session-detail.ts";
import { checkedLine } from "../../src/storage/checked-lines.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { card, expectText, openPage, press, screenshot } from "../support/browser.ts";
import { ask, labOf, serveLab } from "../support/dashboard.ts";
import { storeSet } from "../support/sessions-with-results.ts";
import { ROOT, scratchDir } from "../support/system.ts";

const example = await openSession(join(ROOT, "test/fixtures/session-v1"));
const [pluck] = await example.results();
const numbers = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);
const plucks = (from, to) =>
  numbers(from, to).map((run) => ({ ...pluck, run, startS: 10 * run, endS: 10 * run + 5 }));
const runsOf = (results) => results.map(({ run }) => run);

/** A data folder with a session of each name, of so many runs. */
async function stored(runsByName) {
  const dataDir = scratchDir();
  for (const [name, runs] of Object.entries(runsByName))
    await storeSet(join(dataDir, name), {
      specimen: example.manifest.rig.specimen,
      results: plucks(1, runs),
    });
  return dataDir;
}

test("a list comes whole as it always did, or in the part that is asked for", async () => {
  const url = await serveLab(labOf([], await stored({ a: 5, b: 1, c: 1 })));
  const get = async (path) => JSON.parse((await ask(`${url}/api${path}`)).text);

  const whole = await get("/sessions/detail?session=a");
  expect(Object.keys(whole)).toEqual(["summary", "revisions", "shown", "calibrations", "results"]);
  expect(runsOf(whole.results)).toEqual([1, 2, 3, 4, 5]);
  expect(await get("/sessions/detail?session=a&offset=1&limit=2")).toEqual({
    ...whole,
    results: whole.results.slice(1, 3),
    total: 5,
  });
  expect(await get("/sessions/detail?session=a&offset=9")).toMatchObject({ results: [], total: 5 });
  expect(await get("/sessions/results?session=a&run=4&run=2&run=77")).toEqual([
    ...plucks(2, 2),
    ...plucks(4, 4),
  ]);
  expect((await get("/sessions/detail?session=a&limit=0")).message).toMatch(/limit/);

  const { sessions, ...rest } = await get("/sessions");
  expect(rest).toEqual({ unreadable: [] });
  expect(await get("/sessions?offset=2&limit=5")).toEqual({
    sessions: sessions.slice(2),
    unreadable: [],
    total: 3,
  });
});

test("no result of a stored session is parsed or encoded on the thread that reads the port", async () => {
  const url = await serveLab(labOf([], await stored({ a: 3 })));
  const [parse, stringify] = [vi.spyOn(JSON, "parse"), vi.spyOn(JSON, "stringify")];
  onTestFinished(() => void vi.restoreAllMocks());
  const paths = [
    "/sessions?",
    "/compare/choices?",
    "/sessions/detail?",
    "/sessions/results?run=1&",
    ...["results", "session"].map((kind) => `/sessions/download?kind=${kind}&`),
  ];
  for (const path of paths) expect((await ask(`${url}/api${path}session=a`)).status, path).toBe(200);
  const texts = [
    ...parse.mock.calls.map(([text]) => text),
    ...stringify.mock.results.map(({ value }) => value),
  ];
  expect(texts.filter((text) => String(text).includes('"startS"'))).toEqual([]);
});

test("runs that were read once are read on as the session grows, and afresh when its file is replaced", async () => {
  const dataDir = await stored({ a: 2 });
  const at = { dataDir, dir: join(dataDir, "a") };
  const file = join(at.dir, "results-1.jsonl");
  const listed = async () => runsOf((await sessionDetail(at)).results);
  expect(await listed()).toEqual([1, 2]);

  const line = checkedLine(plucks(3, 3)[0]);
  appendFileSync(file, line.subarray(0, 100));
  expect(await listed()).toEqual([1, 2]);
  appendFileSync(file, line.subarray(100));
  expect(await Promise.all([listed(), listed()])).toEqual([numbers(1, 3), numbers(1, 3)]);
  expect(await sessionResults(at, [3])).toEqual(plucks(3, 3));

  writeFileSync(`${file}.new`, Buffer.concat(plucks(11, 14).map(checkedLine)));
  renameSync(`${file}.new`, file);
  expect(await listed()).toEqual([11, 12, 13, 14]);
});

test("the page asks for a long session in parts, turns through its runs, and averages them all", async (context) => {
  const url = await serveLab(labOf([], await stored({ long: 230 })));
  const page = await openPage(context, `${url}/sessions/long?run=150`);
  const runs = card(page, /^Runs$/);
  await expectText(runs, /101 to 200 of 230 runs/);
  await expectText(card(page, "Mean and scatter"), /\b230\b/);
  await screenshot(page, "long-session");
  await press(page, "Last");
  await expectText(runs, /201 to 230 of 230 runs/);
  expect(await runs.getByRole("checkbox").count()).toBe(30);
  const asked = await page.evaluate("performance.getEntriesByType('resource').map(({ name }) => name)");
  expect(asked.flatMap((name) => /detail\?.*offset=(\d+)&limit=/.exec(name)?.[1] ?? [])).toEqual([
    "0",
    "100",
  ]);
});

test("the link to a report may name 400 sessions", async () => {
  const url = await serveLab(labOf());
  const names = Array.from(
    { length: 400 },
    (_, index) => `session=2026-01-01_10-00-00_chain-rig-of-bench-two-${index}`,
  );
  const { status, text } = await ask(`${url}/api/compare/report?${names.join("&")}`);
  expect([status, JSON.parse(text).message]).toEqual([
    expect.toBeOneOf([400, 404]),
    expect.stringContaining("bench-two-0"),
  ]);
});
