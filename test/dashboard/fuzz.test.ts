import fc from "fast-check";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { openLab } from "../../src/bench/lab.ts";
import { simulatedBench } from "../../src/cli/simulated-bench.ts";
import { loadRoutes } from "../../src/dashboard/api.ts";
import { streamingBench } from "../support/bench.ts";
import { ask, openSocket, serveLab } from "../support/dashboard.ts";
import { ROOT, scratchDir } from "../support/system.ts";

const SEED = Number(process.env.RIGSCOPE_FUZZ_SEED ?? 1);
const CASES = Number(process.env.RIGSCOPE_FUZZ_CASES ?? 4);
const SECRET = "kept-outside-the-data-folder";

const ODD_NUMBERS = [0, -1, 1, 2, 0.5, 1000, 1e-300, 1e300, -1e300, 2 ** 53];
const ODD_TEXTS = [
  "",
  " ",
  ".",
  "../outside.csv",
  "__proto__",
  "a\0b",
  "<b>",
  "цепь",
  "1,5",
  "%",
  "x".repeat(300),
  "a: [",
  "\ud800",
];
const oddValue = fc.oneof(
  fc.constantFrom(...ODD_NUMBERS, ...ODD_TEXTS, null, true, [], {}),
  // With no slash, a random text can only name something in the test's own folder.
  fc.jsonValue({ maxDepth: 2 }).filter((value) => !/[/\\]/.test(JSON.stringify(value))),
);
const mostly = (usual, odd = oddValue) => fc.oneof({ arbitrary: usual, weight: 9 }, odd);

/** Values that mostly fit a JSON schema, so that they get past validation. Fields named in `known` mostly name real things. */
function valuesOf(schema, known, name = "") {
  const { anyOf = schema.oneOf, allOf, properties, required = [], items, type } = schema;
  if ("const" in schema || schema.enum) return mostly(fc.constantFrom(...(schema.enum ?? [schema.const])));
  if (anyOf) return fc.oneof(...anyOf.map((option) => valuesOf(option, known, name)));
  if (allOf)
    return fc
      .tuple(...allOf.map((part) => valuesOf(part, known)))
      .map((parts) => Object.assign({}, ...parts));
  if (properties) {
    const fields = Object.entries(properties).map(([key, field]) => {
      const values = valuesOf(field, known, key);
      const leftOut = {
        arbitrary: fc.constant(undefined),
        weight: Math.ceil(Object.keys(properties).length / 2),
      };
      return [key, required.includes(key) ? values : fc.oneof(values, leftOut)];
    });
    return fc.record(Object.fromEntries(fields));
  }
  if (type === "array") return mostly(fc.array(valuesOf(items ?? {}, known, name), { maxLength: 3 }));
  if (name in known) return mostly(fc.constant(known[name]));
  if (type === "boolean") return mostly(fc.boolean());
  return mostly(fc.constantFrom(...(type === "number" || type === "integer" ? ODD_NUMBERS : ODD_TEXTS)));
}

/** Different inputs for a route: as many that its schema takes as that it refuses. */
function inputsFor(route, known) {
  const schema = z.toJSONSchema(route.input, { io: "input", unrepresentable: "any" });
  const sampled = fc.sample(valuesOf(schema, known), { seed: SEED, numRuns: 30 * CASES });
  const inputs = [...new Map(sampled.map((input) => [JSON.stringify(input), input])).values()];
  const thatAre = (valid) =>
    inputs.filter((input) => route.input.safeParse(input).success === valid).slice(0, CASES);
  return [...thatAre(true), ...thatAre(false)];
}

function requestOf(url, { method, path }, input) {
  const written = (value) =>
    encodeURIComponent((typeof value === "string" ? value : JSON.stringify(value)).toWellFormed());
  const address = `${url}/api${path.replace(/:(\w+)/g, (_, name) => written(input[name] ?? "none"))}`;
  const given = Object.entries(input).filter(([, value]) => value !== undefined);
  const query = given.flatMap(([name, value]) => [value].flat().map((each) => `${name}=${written(each)}`));
  return method === "GET" ? ask(`${address}?${query.join("&")}`) : ask(address, { body: input });
}

/** A recording bench with a finished session and a file beside it, and something outside its data folder. */
async function furnishedLab() {
  const outside = scratchDir();
  const dataDir = join(outside, "data");
  mkdirSync(dataDir);
  writeFileSync(join(outside, "outside.csv"), `t,${SECRET}\n0,1\n1,2\n2,1\n`);
  const rows = Array.from({ length: 400 }, (_, i) => `${i / 100},${Math.exp(-i / 150) * Math.cos(i / 3)}`);
  writeFileSync(join(dataDir, "decay.csv"), `time,y\n${rows.join("\n")}\n`);
  // Saved rig files and specimens go to the working folder.
  process.chdir(dataDir);
  const faults = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => {
    process.chdir(ROOT);
    faults.mockRestore();
  });

  const lab = openLab({ dataDir });
  const url = await serveLab(lab);
  const bench = await streamingBench(lab, simulatedBench("chain"));
  await bench.pluck(15);
  await expect.poll(() => bench.results().length).toBe(1);
  const known = {
    bench: bench.id,
    session: bench.status().session.name,
    file: "decay.csv",
    channel: "tension",
    catalogue: "10B-1",
  };
  await bench.newSession();
  return { url, bench, known, outside, faults };
}

async function expectStillRecording(bench) {
  const { samples } = bench.status().health;
  await expect.poll(() => bench.status().health.samples).toBeGreaterThan(samples);
  expect(bench.status().health.missingSamples).toBe(0);
}

async function fuzzRoutes({ url, bench, known, outside, faults }) {
  const failures = [];
  let accepted = 0;
  const routes = await loadRoutes();
  for (const route of routes) {
    for (const input of inputsFor(route, known)) {
      const { status, text } = await requestOf(url, route, input).catch((error) => ({
        status: 500,
        text: String(error),
      }));
      if (status < 300) accepted++;
      if (status < 500 && !text.includes(SECRET)) continue;
      failures.push(
        `${route.method} ${route.path} ${JSON.stringify(input)}: ${faults.mock.lastCall?.[1] ?? text}`,
      );
    }
  }
  expect(failures).toEqual([]);
  // Otherwise only the validation would have been tried.
  expect(accepted).toBeGreaterThan(routes.length);
  expect(readdirSync(outside).sort()).toEqual(["data", "outside.csv"]);

  for (const body of ["{", "null", "[1]", '{"__proto__":{"kind":"stop"}}', `"${"x".repeat(3e6)}"`]) {
    expect((await ask(`${url}/api/benches/${bench.id}/commands`, { body })).status).toBeOneOf([400, 413]);
  }
  for (const path of [
    "/%",
    "/api/%E0%A4%A",
    "/api/benches/%ff/results",
    "/assets/%00",
    "/assets/..%2f..%2foutside.csv",
  ]) {
    expect((await ask(url + path)).status, path).toBeOneOf([400, 403, 404]);
  }
}

async function fuzzSockets({ url, bench, faults }) {
  const argument = fc.oneof(
    oddValue,
    fc.constant(bench.id),
    fc.uint8Array(),
    fc.constant(() => {}),
  );
  const name = fc.constantFrom("watch", "stop", "frame", "error", "__proto__", "message", 7);
  const events = fc.sample(fc.tuple(name, fc.array(argument, { maxLength: 3 })), {
    seed: SEED,
    numRuns: 40 * CASES,
  });
  const socket = await openSocket(url, { onFrame: (_, acknowledge) => acknowledge(...ODD_TEXTS) });
  for (const [event, args] of events) socket.emit(event, ...args);
  expect(await socket.emitWithAck("stop")).toBeNull();

  const start = fc.constantFrom(
    "",
    "0",
    "2",
    "3",
    "2[",
    '2["watch",',
    '2["disconnect"',
    "0/x,",
    "51-",
    "5999999-",
    "61-0",
  );
  const packet = fc.oneof(
    fc.tuple(start, fc.json({ maxDepth: 1 })).map((parts) => parts.join("")),
    fc.uint8Array(),
  );
  for (const packets of fc.sample(fc.array(packet, { minLength: 1, maxLength: 4 }), {
    seed: SEED,
    numRuns: 4 * CASES,
  })) {
    const raw = await openSocket(url);
    for (const each of [...packets, "x".repeat(5000)]) raw.io.engine.write(each);
    // The last is over the size limit, so the server hangs up if nothing before it made it do so.
    await new Promise((resolve) => raw.on("disconnect", resolve));
  }
  expect(faults.mock.calls).toEqual([]);
  expect(socket.connected).toBe(true);
}

test("no request, event or packet fails, hangs, leaves the data folder or disturbs the recording", async () => {
  const furnished = await furnishedLab();
  await fuzzSockets(furnished);
  await expectStillRecording(furnished.bench);
  await fuzzRoutes(furnished);
  await expectStillRecording(furnished.bench);
});
