import { BearingPlant } from "../../simulators/bearing/bearing-plant.ts";
import { chainPluck } from "../../simulators/chain/chain-pluck.ts";
import { samplePlant } from "../../simulators/parts/plant.ts";
import { analyse } from "../../src/results/analyse.ts";
import { campaignsOf } from "../../src/results/compare/pooling.ts";
import { compareCampaign } from "../../src/results/compare/compare.ts";
import { specimenSchema } from "../../src/rig/specimen-schema.ts";

export const publishedChain = (changes = {}) =>
  specimenSchema.parse({
    catalogue: "PR-12.7-1820-1",
    spanRelativeU: 0.001,
    massRelativeU: 0.01,
    ...changes,
  });

/** A simulated pluck as the sensors of examples/rigs/chain.yaml see it. */
export function chainCapture({ timeS, displacementM, forceN }) {
  return {
    timeS,
    displacement: {
      name: "displacement",
      unit: "mm",
      values: displacementM.map((metres) => 1000 * metres),
      relativeU: 0.002,
    },
    force: { name: "tension", unit: "N", values: forceN, relativeU: 0.003 },
  };
}

function asResults(findings) {
  return findings.map((finding, index) => ({ run: index + 1, ...finding, simulated: true }));
}

/** The results of one pluck at each tension listed. `plant` holds the simulator's options, or gives them by run. */
export function chainSet({
  tensionsN = [250, 500, 750, 1000],
  seed = 1,
  specimen = publishedChain(),
  plant = {},
} = {}) {
  const findings = tensionsN.flatMap((tensionN, index) => {
    const options = typeof plant === "function" ? plant(index) : plant;
    return analyse(chainCapture(chainPluck({ tensionN, seed: 100 * seed + index, ...options })), {
      specimen,
    });
  });
  return { label: `seed ${seed}`, specimen, results: asResults(findings) };
}

export const exampleBearing = (changes = {}) =>
  specimenSchema.parse({
    catalogue: "6209",
    film: { thicknessMm: 0.1, modulusMPa: 200, poisson: 0.4 },
    ...changes,
  });

/** The results of load cycles on the simulated bearing. `support` is what is really on the rig. */
export function bearingSet({ specimen = exampleBearing(), support = {}, cycles = 3, seed = 1 } = {}) {
  const plant = new BearingPlant({ support: { film: specimen.film, ...support } });
  const ramps = Array(cycles).fill({ kind: "ramp", forceN: 14_700, seconds: 2 });
  const { timeS, displacementM, forceN } = samplePlant(plant, ramps, { seed, rateHz: 500 });
  const capture = {
    timeS,
    displacement: { name: "displacement", unit: "m", values: displacementM, relativeU: 0.002 },
    force: { name: "load", unit: "N", values: forceN, relativeU: 0.002 },
  };
  const findings = analyse(capture, { specimen, frame: { complianceUmPerKn: 1, relativeU: 0.01 } });
  return { label: `seed ${seed}`, calibration: "one rig", specimen, results: asResults(findings) };
}

/** The comparison of sets that are all of one specimen, with its models by id. */
export function compared(sets, options?) {
  const comparison = compareCampaign(campaignsOf(sets)[0], options);
  return { ...comparison, ...Object.fromEntries(comparison.models.map((model) => [model.id, model])) };
}

export const estimateOf = ({ estimates }, id) => estimates.find((estimate) => estimate.id === id);

/** A simulated pluck as another instrument might save it. */
export function pluckCsv(plant, { gauge = true } = {}) {
  const { timeS, displacementM, forceN } = chainPluck(plant);
  const columns = gauge ? 3 : 2;
  const rows = Array.from(timeS, (time, row) => [
    time,
    (1000 * displacementM[row]).toFixed(3),
    forceN[row].toFixed(1),
  ]);
  return [["time (s)", "displacement (mm)", "tension (N)"], ...rows]
    .map((row) => row.slice(0, columns).join())
    .join("\n");
}
