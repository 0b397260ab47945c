import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readRigFile } from "../../src/rig/rig-file.ts";
import { rigSchema } from "../../src/rig/rig-schema.ts";
import { runCli } from "../support/cli.ts";
import { ROOT, scratchDir } from "../support/system.ts";

const CHAIN = readFileSync(join(ROOT, "examples/rigs/chain.yaml"), "utf8");

function read(content) {
  const path = join(scratchDir(), "rig.yaml");
  writeFileSync(path, content);
  return readRigFile(path);
}

const lineOf = (text) => CHAIN.split("\n").findIndex((line) => line.includes(text)) + 1;

test("a catalogue name brings the specimen's dimensions", () => {
  expect(read(CHAIN).specimen).toMatchObject({
    kind: "chain",
    pitchMm: 12.7,
    pinDiameterMm: 4.45,
    joints: 49,
  });
});

test.for(["chain", "bearing"])("the %s rig reads back unchanged from a manifest's JSON", (kind) => {
  const rig = readRigFile(join(ROOT, `examples/rigs/${kind}.yaml`));
  expect(rigSchema.parse(JSON.parse(JSON.stringify(rig)))).toEqual(rig);
});

test.for([
  ["gaugeFactor: 2", "gaugeFactor: -2", "channels[2].calibration.gaugeFactor must be above 0, not -2"],
  ["gaugeFactor: 2", "gageFactor: 2", "channels[2].calibration.gageFactor is not a known setting"],
  ["type: bridge", "type: cubic", "channels[2].calibration.type must be linear or bridge"],
  ["unit: mm", "unit: volts", "channels[1].unit must be a length"],
  ["catalogue: PR-12.7-1820-1", "catalogue: PR-99", 'specimen.catalogue has no "PR-99"'],
  ["rateHz: 2000", "rateHz: fast", 'rateHz must be a number, not "fast"'],
  ["version: 1", "version: 2", "version must be 1; a later version needs a newer rigscope"],
  ["name: Chain rig", "name: Chain\\rig", "name must be one line with no backslash"],
  ["kind: chain", "kind: chain: x", "this is not valid YAML"],
])("%s mistyped as %s is reported with its line", ([right, wrong, words]) => {
  expect(() => read(CHAIN.replace(right, wrong))).toThrow(`line ${lineOf(right)}: ${words}`);
});

test("decimal commas, Cyrillic, Windows line ends and UTF-16 are read", () => {
  const text = CHAIN.replace("friction: 0.1", "friction: 0,12").replace("Chain rig", "Стенд № 1");
  const rig = read(Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"));
  expect([rig.name, rig.specimen.friction]).toEqual(["Стенд № 1", 0.12]);
});

test("the command line gives its version", async () => {
  expect((await runCli(["--version"])).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
});
