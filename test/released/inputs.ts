import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { BearingPlant } from "../../simulators/bearing/bearing-plant.ts";
import { chainPluck } from "../../simulators/chain/chain-pluck.ts";
import { samplePlant } from "../../simulators/parts/plant.ts";
import { pluckCsv } from "../support/campaign.ts";
import { viscousCsv } from "../support/recording-files.ts";
import { ROOT } from "../support/system.ts";

const rigFlag = (kind) => ["--rig", join(ROOT, `test/fixtures/rig-v1/${kind}.yaml`)];

function bearingCsv(motions, rateHz, plant = new BearingPlant()) {
  const { timeS, displacementM, forceN } = samplePlant(plant, motions, { rateHz });
  const rows = Array.from(timeS, (atS, i) => [
    atS,
    (1e6 * displacementM[i]).toFixed(2),
    forceN[i].toFixed(1),
  ]);
  return ["time (s),displacement (µm),load (N)", ...rows].join("\n");
}

function gaugeCsv() {
  const { timeS, forceN } = chainPluck({ tensionN: 500 });
  return ["time (s),tension (N)", ...Array.from(timeS, (atS, i) => [atS, forceN[i].toFixed(1)])].join("\n");
}

const cyclesCsv = () =>
  bearingCsv(
    [14_700, 10_000].map((forceN) => ({ kind: "ramp", forceN, seconds: 2 })),
    500,
  );

function tapCsv() {
  const plant = new BearingPlant();
  samplePlant(plant, [{ kind: "set", forceN: 5000 }]);
  return bearingCsv([{ kind: "pluck" }], 4000, plant);
}

/** One of each kind of test on each kind of specimen: its file, and the flags to analyse it with. */
export const INPUTS = {
  decay: [viscousCsv, []],
  pluck: [() => pluckCsv({ tensionN: 500 }), rigFlag("chain")],
  "tension-gauge": [gaugeCsv, rigFlag("chain")],
  "load-test": [cyclesCsv, ["--test", "stiffness"]],
  bearing: [cyclesCsv, rigFlag("bearing")],
  tap: [tapCsv, rigFlag("bearing")],
};

export function analyzeArguments(name, dir) {
  const [csv, flags] = INPUTS[name];
  const path = join(dir, `${name}.csv`);
  writeFileSync(path, csv());
  return [path, ...flags];
}
