import { InvalidArgumentError, Option, type Command } from "commander";
import { formatNumber } from "../core/number-text.ts";
import { RigError } from "../core/rig-error.ts";
import { distinctWarnings, type Warning } from "../core/warning.ts";
import { parseValue } from "../core/yaml-text.ts";
import { textTable } from "../documents/terminal-text.ts";
import {
  predictChain,
  PUBLISHED_AMPLITUDES,
  PUBLISHED_TENSIONS_N,
  type ChainPrediction,
} from "../models/chain-table.ts";
import { spanM } from "../models/chain.ts";
import type { Chain } from "../models/specimen.ts";
import { readRigFile } from "../rig/rig-file.ts";
import { specimenSchema } from "../rig/specimen-schema.ts";
import { isChain } from "../specimens/chain/chain.ts";
import {
  jsonOption,
  notNegativeNumber,
  positiveInteger,
  positiveNumber,
  positiveNumbers,
} from "./options.ts";
import { printJson } from "./output.ts";

const PUBLISHED_CHAIN = "PR-12.7-1820-1";

const PROVENANCE = {
  published: "published formula; the convention ψ = 2δ and the exponents of k₄ and k₆ are restored",
  energyBalance: "derived; it adds the work done against the static tension",
  linkByLink: "derived from a simulation of every link, and good to 2 %; no real chain has confirmed it",
  frequencyHz: "derived; a taut string at small amplitude, with a handbook mass",
};

interface Flags {
  tension?: number[];
  amplitude?: number[];
  dynamicLoad?: number;
  chain?: string;
  rig?: string;
  joints?: number;
  pitch?: number;
  pin?: number;
  mass?: number;
  friction?: number;
  rigLoss?: number;
  json?: boolean;
}

function chainOf(flags: Flags): Chain {
  const changes = Object.entries({
    joints: flags.joints,
    pitchMm: flags.pitch,
    pinDiameterMm: flags.pin,
    massKgPerM: flags.mass,
    friction: flags.friction,
    rigAbsorption: flags.rigLoss,
  }).filter(([, value]) => value !== undefined);
  const named = flags.rig ? readRigFile(flags.rig).specimen : { catalogue: flags.chain ?? PUBLISHED_CHAIN };
  const parsed = (settings: object) => parseValue(settings, specimenSchema, "The chain");
  const chain =
    named && isChain(parsed(named)) ? parsed({ ...named, ...Object.fromEntries(changes) }) : undefined;
  if (isChain(chain)) return chain;
  throw new RigError(
    "not-a-chain",
    `${flags.rig ?? flags.chain} does not describe a chain. Name one that does.`,
  );
}

function chainWarnings(
  { name, dynamicLoadFit, axialStiffnessN }: Chain,
  { pitch, pin, dynamicLoad }: Flags,
): Warning[] {
  if (!dynamicLoadFit && !axialStiffnessN && dynamicLoad === undefined) {
    const message = `Give a measured --dynamic-load for ${name}, or fit k₁…k₆ with rigscope compare --save.`;
    return [{ code: "no-dynamic-load", message }];
  }
  if (dynamicLoadFit && (pitch ?? pin) !== undefined) {
    const message = `The fit of the dynamic load was made for ${name}, and may not hold at another pitch or pin.`;
    return [{ code: "other-chain", message }];
  }
  return [];
}

function tableOf(predictions: ChainPrediction[]): string {
  const cell = (value: number | undefined, decimals: number, inRange = true) =>
    value === undefined ? "–" : value.toFixed(decimals) + (inRange ? "" : " *");
  return textTable([
    ["F₀, N", "ȳ", "Fₐ, N", "ψ published", "ψ energy balance", "ψ link by link", "frequency, Hz"],
    ...predictions.map(({ absorption, inRange, ...state }) => [
      formatNumber(state.tensionN, 6),
      formatNumber(state.relativeAmplitude),
      cell(state.dynamicLoadN, 1, inRange.energyBalance),
      cell(absorption.published, 4, inRange.published),
      cell(absorption.energyBalance, 4, inRange.energyBalance),
      cell(absorption.linkByLink, 4, inRange.linkByLink),
      cell(state.frequencyHz, 2),
    ]),
  ]);
}

function printText(chain: Chain, predictions: ChainPrediction[], warnings: Warning[]): void {
  const rigLoss = chain.rigAbsorption > 0 ? `, the rig's own ψ ${chain.rigAbsorption}` : "";
  console.log(
    `Chain ${chain.name}: ${chain.joints} joints, span ${formatNumber(1000 * spanM(chain))} mm, ` +
      `pin ${chain.pinDiameterMm} mm, friction ${chain.friction}${rigLoss}\n`,
  );
  console.log(`${tableOf(predictions)}\n`);
  console.log(
    textTable([
      ["ψ published", PROVENANCE.published],
      ["ψ energy balance", PROVENANCE.energyBalance],
      ["ψ link by link", PROVENANCE.linkByLink],
      ["frequency", PROVENANCE.frequencyHz],
    ]),
  );
  if (warnings.length > 0) console.log(`\n${warnings.map(({ message }) => `* ${message}`).join("\n")}`);
}

function run(flags: Flags): void {
  const chain = chainOf(flags);
  const { tension = PUBLISHED_TENSIONS_N, amplitude = PUBLISHED_AMPLITUDES, dynamicLoad } = flags;
  if (dynamicLoad !== undefined && tension.length * amplitude.length > 1) {
    throw new RigError(
      "one-state",
      "--dynamic-load belongs to one swing. Give one --tension and one --amplitude.",
    );
  }
  const points = tension.flatMap((tensionN) =>
    amplitude.map((relativeAmplitude) =>
      predictChain(chain, { tensionN, relativeAmplitude, dynamicLoadN: dynamicLoad }),
    ),
  );
  const warnings = distinctWarnings([
    ...chainWarnings(chain, flags),
    ...points.flatMap(({ warnings }) => warnings),
  ]);
  if (!flags.json) return printText(chain, points, warnings);
  const answer = points.length === 1 ? points[0] : { points };
  printJson({ chain, spanM: spanM(chain), ...answer, provenance: PROVENANCE, warnings });
}

/** Beyond this it is no share of the span, but millimetres or a percentage. */
const GREATEST_AMPLITUDE = 0.5;

function relativeAmplitudes(text: string, earlier?: number[]): number[] {
  if (positiveNumber(text) <= GREATEST_AMPLITUDE) return positiveNumbers(text, earlier);
  throw new InvalidArgumentError("Give the amplitude divided by the span, such as 0.02 for 12 mm on 600 mm.");
}

export function define(command: Command): void {
  command
    .description(
      "the absorption coefficient ψ of a chain span, by the published, energy-balance and link-by-link models",
    )
    .option(
      "--tension <N>",
      "static tension; repeat it for several (default: 250, 500, 750, 1000)",
      positiveNumbers,
    )
    .option(
      "--amplitude <ȳ>",
      "amplitude over the span; repeat it for several (default: 0.015 to 0.030)",
      relativeAmplitudes,
    )
    .option("--dynamic-load <N>", "the measured rise in tension, for the two derived models", positiveNumber)
    .addOption(
      new Option("--chain <name>", `a chain of the catalogue (default: ${PUBLISHED_CHAIN})`).conflicts("rig"),
    )
    .option("--rig <file>", "take the chain from a rig file")
    .option("--joints <count>", "joints in the span", positiveInteger)
    .option("--pitch <mm>", "pitch", positiveNumber)
    .option("--pin <mm>", "pin diameter", positiveNumber)
    .option("--mass <kg/m>", "mass per metre", positiveNumber)
    .option("--friction <f>", "coefficient of friction in the joints", notNegativeNumber)
    .option("--rig-loss <ψ>", "the rig's own absorption, which adds to every model", notNegativeNumber)
    .addOption(jsonOption())
    .addHelpText(
      "after",
      `
Examples:
  rigscope model chain
  rigscope model chain --tension 1000 --amplitude 0.015 --json
  rigscope model chain --chain 10B-1 --tension 800 --amplitude 0.01 --dynamic-load 190`,
    )
    .action(run);
}
