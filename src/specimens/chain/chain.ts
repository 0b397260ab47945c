import type { AnySpecimen, SpecimenKind } from "../../kinds/specimen-kind.ts";
import { spanM } from "../../models/chain.ts";
import type { Chain } from "../../models/specimen.ts";
import { drawFor } from "./after-pluck.ts";
import { withReference, type ChainFinding } from "./chain-result.ts";
import { analyseChainRun } from "./chain-run.ts";
import { absorptionChart } from "./charts.ts";
import { absorptionOfRunAt, averagedOverPlucks, CHAIN_OUTPUTS } from "./outputs.ts";
import { CHAIN_SETTINGS } from "./settings.ts";
import { CHAIN_THEORY } from "./theory.ts";

export const chain: SpecimenKind<Chain, ChainFinding> = {
  ...CHAIN_OUTPUTS,
  id: "chain",
  order: 1,
  words: { force: "tension", run: "pluck", invitation: "Pluck the chain.", excite: "Pluck" },
  tests: ["decay"],
  roles: [["displacement", "force", "vibration"]],
  steps: {
    takes: ["tensionN", "relativeAmplitude"],
    ready({ relativeAmplitude }, specimen) {
      const inMm = (share: number) => share * spanM(specimen) * 1000;
      return relativeAmplitude
        ? { amplitudeMm: inMm(relativeAmplitude), drawMm: inMm(drawFor(relativeAmplitude, specimen)) }
        : {};
    },
  },
  settings: CHAIN_SETTINGS,
  analyse: (_test, capture, specimen) => analyseChainRun(capture, specimen),
  owns: (result) => result.chain !== undefined,
  isSquared: (result) => result.chain?.source === "tension",
  expectedWarnings: ["amplitude-dependent"],
  atAmplitude: { plan: "absorption", symbol: "ȳ", of: absorptionOfRunAt, restated: withReference },
  averaged: averagedOverPlucks,
  chart: absorptionChart,
  theory: CHAIN_THEORY,
};

export const isChain = (specimen?: AnySpecimen): specimen is Chain => specimen?.kind === chain.id;
