import { expect, test } from "vitest";
import { Random } from "../../../simulators/parts/random.ts";
import { groupLevels } from "../../../src/analysis/validation/run-levels.ts";
import { compareMeasurements } from "../../../src/results/compare/compare.ts";
import { findGroups } from "../../../src/results/compare/groups.ts";
import { campaignsOf } from "../../../src/results/compare/pooling.ts";
import { saveSpecimen } from "../../../src/results/compare/save-specimen.ts";
import { shownVerdict } from "../../../src/runs/comparison-text.ts";
import {
  bearingSet,
  chainSet,
  compared,
  estimateOf,
  exampleBearing,
  publishedChain,
} from "../../support/campaign.ts";

const groupWarnings = ({ warnings }) =>
  warnings.flatMap(({ code, message }) => (code === "groups" ? message : []));

test("films of two polymers are fitted apart, each to its own modulus", () => {
  const sets = [200, 2000].map((modulusMPa, seed) => {
    const film = { thicknessMm: 1, modulusMPa, poisson: 0.4 };
    const set = bearingSet({ specimen: exampleBearing({ film }), support: { clearanceUm: 0 }, seed });
    return { ...set, id: set.label };
  });
  const { comparisons, warnings } = compareMeasurements(sets);
  expect(comparisons.map(({ variant }) => variant)).toEqual([
    "film of 200 MPa (ν 0.4)",
    "film of 2000 MPa (ν 0.4)",
  ]);
  expect(warnings.map(({ code }) => code)).toEqual(["split"]);
  const [soft, hard] = comparisons.map(({ models }) => estimateOf(models[0], "modulusMPa"));
  expect(soft.low < 200 && soft.high > 200 && hard.low > soft.high).toBe(true);

  const sizes = (changes) =>
    campaignsOf([sets[0], { ...sets[0], specimen: exampleBearing(changes) }]).map(({ length }) => length);
  expect([sizes({}), sizes({ film: undefined }), sizes({ preloadFactor: 0.8 })]).toEqual([[2], [2], [1, 1]]);
});

const LUBRICANTS = Object.entries({ oil: 0.07, grease: 0.085, dry: 0.1 }).map(
  ([lubricant, friction], seed) => ({
    ...chainSet({ seed, plant: { span: { friction } } }),
    factors: { lubricant },
  }),
);

test.for([{ friction: 0.07 }, { rigAbsorption: 0.01 }])(
  "a chain that states %o is fitted apart",
  (changes) => {
    expect(
      campaignsOf([LUBRICANTS[0], { ...LUBRICANTS[1], specimen: publishedChain(changes) }]),
    ).toHaveLength(2);
  },
);

test("three lubricants do not plainly agree, and give no specimen, with or without their names", async () => {
  const named = compared(LUBRICANTS);
  expect(groupWarnings(named)).toEqual([
    expect.stringMatching(/dry: \+(19|20) %; grease: .*; oil: −1[67] %.*study by lubricant/),
  ]);
  expect(shownVerdict(named.energyBalance.verdict, named).verdict).toBe("agrees only on average");
  await expect(saveSpecimen(named, "mixed")).rejects.toThrow(/differ by lubricant/);

  const unnamed = LUBRICANTS.map((set) => ({ ...set, factors: undefined }));
  expect(compared(unnamed).runsDiffer).toBe("from source to source");
});

/** `levels` holds each source's true levels, and the runs of a source take the settings in turn. */
function groupsIn(levels, { seed = 1, scatter = 0.02, settings = 1, labels = [] } = {}) {
  const random = new Random(seed);
  const residuals = levels.flatMap((ofSet, set) =>
    ofSet.flatMap((level, run) => {
      const value = level * Math.exp(scatter * random.normal());
      const measured = () => ({ value: value * (1 + 0.005 * random.normal()), u: 0.005 });
      return [1, 2].map((at) => ({
        set: `set ${set}`,
        run: run + 1,
        setting: `${run % settings}`,
        at,
        measured: measured(),
        predicted: 1,
      }));
    }),
  );
  const sets = levels.map((_, set) => ({ label: `set ${set}`, ...labels[set] }));
  return findGroups(sets, [{ runs: residuals.length, asGiven: { residuals } }], 0.02);
}

const alike = (sources, runs) => Array(sources).fill(Array(runs).fill(1));

test("groups within one session are found with no label, and a label is named though it makes no difference", () => {
  const changed = groupsIn([[1, 1, 1, 1, 1.3, 1.3, 1.3, 1.3]], { settings: 2, scatter: 0.01 });
  expect(groupWarnings(changed)).toEqual([
    expect.stringMatching(/2 groups \(set 0, runs 5, 6, 7, 8: \+1\d %/),
  ]);
  expect(groupWarnings(groupsIn([[0.7], [1], [1.4]]))).toEqual([
    expect.stringMatching(/Repeats differ by 3\d %/),
  ]);

  const twins = groupsIn(alike(2, 4), { scatter: 0.005, labels: [{ serial: "A" }, { serial: "B" }] });
  expect(twins.runsDiffer).toBeUndefined();
  expect(groupWarnings(twins)).toEqual([expect.stringMatching(/by serial number \(A, B\)/)]);
});

test("under 2 % of ordinary campaigns are said to hold groups", () => {
  const designs = [
    [1, 4, 1],
    [1, 12, 4],
    [3, 4, 2],
    [6, 1, 1],
  ];
  const alarms = designs.flatMap(([sources, runs, settings]) =>
    Array.from(
      { length: 75 },
      (_, seed) => groupsIn(alike(sources, runs), { seed, settings, scatter: 0.05 }).warnings,
    ).flat(),
  );
  expect(alarms.length).toBeLessThan(6);
});

test("with one setting, the chance of a difference is that of SciPy's f_oneway", () => {
  const runs = [1, 2, 4, 3, 5, 6, 8].map((level) => ({ setting: "", level, u: 0 }));
  expect(groupLevels(runs, [..."aaabbbb"]).pValue).toBeCloseTo(0.0785257, 6);
});
