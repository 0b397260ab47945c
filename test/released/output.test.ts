// The fixtures hold what the first release printed and sent. They must never be made again.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { resultLines } from "../../src/storage/influx/schema.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { publishedChain } from "../support/campaign.ts";
import { runInThisProcess } from "../support/command.ts";
import { storeSet } from "../support/sessions-with-results.ts";
import { ROOT, scratchDir } from "../support/system.ts";
import { analyzeArguments, INPUTS } from "./inputs.ts";

const fixture = (name) => readFileSync(join(ROOT, "test/fixtures/output-v1", name), "utf8");
const STORED = JSON.parse(fixture("results.json"));

const isMeasured = (value) => Object.keys(value).join() === "value,u";

/**
 * Every released field is there, in its order and of its type, and each figure is the same within half its uncertainty.
 * The fixtures keep the first entry of a list, which stands for its shape.
 */
function expectAsReleased(actual, released, path, { figures = true } = {}) {
  if (typeof released !== "object") {
    if (typeof released === "number" || !figures) expect(typeof actual, path).toBe(typeof released);
    else expect(actual, path).toBe(released);
  } else if (Array.isArray(released)) {
    const isOfRuns = /\.(decays|cycles|assumptions)$/.test(path);
    if (isOfRuns) expect(actual.length, path).toBe(released.length);
    released.forEach((entry, i) =>
      expectAsReleased(actual[i], entry, `${path}[${i}]`, { figures: figures && isOfRuns }),
    );
  } else if (isMeasured(released) && figures) {
    expect(Math.abs(actual.value - released.value), path).toBeLessThanOrEqual(released.u / 2);
    expect(Math.abs(Math.log(actual.u / released.u)), `${path}.u`).toBeLessThan(Math.log(1.5));
  } else {
    const names = Object.keys(released);
    expect(
      Object.keys(actual).filter((name) => names.includes(name)),
      path,
    ).toEqual(names);
    for (const name of names) expectAsReleased(actual[name], released[name], `${path}.${name}`, { figures });
  }
}

test.for(Object.keys(INPUTS))("analyze --json of a %s has the released fields and figures", async (name) => {
  const { stdout } = await runInThisProcess("analyze", [...analyzeArguments(name, scratchDir()), "--json"]);
  expectAsReleased(JSON.parse(stdout), JSON.parse(fixture(`${name}.json`)), name);
});

async function storedSession() {
  const dir = join(scratchDir(), "session");
  await storeSet(dir, { specimen: publishedChain(), results: STORED });
  return dir;
}

async function exported(format) {
  const out = join(scratchDir(), `results.${format}`);
  await runInThisProcess("export", [await storedSession(), "--results", "--out", out]);
  return readFileSync(out, "utf8");
}

test("each row of the results CSV begins with the released columns, cell for cell", async () => {
  const released = fixture("results.csv").trimEnd().split("\n");
  const rows = (await exported("csv")).trimEnd().split("\n");
  expect(rows.map((row, i) => `${row},`.slice(0, released[i].length + 1))).toEqual(
    released.map((row) => `${row},`),
  );
});

test("the results' curves go to UFF as released", async () => {
  expect(await exported("uff")).toBe(fixture("results.uff"));
});

test("every point goes to InfluxDB with its released tags, time and fields", async () => {
  const session = await openSession(join(ROOT, "test/fixtures/session-v1"));
  const source = { manifest: session.manifest, revision: (await session.revisions())[0], superseded: false };
  const sent = STORED.flatMap((result) => resultLines(source, result, { notes: [] }));
  const partsOf = (line) => {
    const [, series, fields, time] = /^(.*?[^\\]) (.*) (\d+)$/.exec(line);
    return {
      series,
      time,
      ...Object.fromEntries(
        [...fields.matchAll(/(\w+)=("(?:\\.|[^"])*"|[^,]*)/g)].map((found) => found.slice(1)),
      ),
    };
  };
  // Packed bytes depend on zlib.
  expect(sent.filter((line) => !line.startsWith("rigscope_result")).map(partsOf)).toMatchObject(
    fixture("influx.txt").trimEnd().split("\n").map(partsOf),
  );
});
