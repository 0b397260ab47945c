import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { allDifferences, DESIGNS, madeUpRuns } from "../../benchmarks/study-cases.ts";
import { chartsIn } from "../../src/documents/document.ts";
import { RIG_UNITS } from "../../src/kinds/run.ts";
import { studyCsv, studyFindings, studySection } from "../../src/results/study/present.ts";
import { studyMeasurements } from "../../src/results/study/study.ts";
import { bearingSet, chainSet, exampleBearing } from "../support/campaign.ts";
import { runCliJson } from "../support/cli.ts";
import { storeSet } from "../support/sessions-with-results.ts";
import { scratchDir } from "../support/system.ts";

let made = 0;

/** A session of load cycles with these secants. */
function session(
  secants: number[],
  factors = {},
  { loadN = 5000, u = 0, simulated = false, units = RIG_UNITS, ...about } = {},
) {
  const id = `session ${++made}`;
  const results = secants.map((value, run) => ({
    ...{ test: "stiffness", run: run + 1, simulated, units, warnings: [] },
    stiffness: {
      secant: { value, u },
      greatestLoad: { value: loadN, u: 0 },
      exponent: { value: made + run / 9, u: 0 },
      curve: [],
    },
  }));
  return { id, label: id, calibration: "one rig", factors, results, ...about };
}

const studied = (sets, by: string | string[] = "oil", more = {}) =>
  studyMeasurements(sets, { by, quantity: "secant", ...more });
const verdicts = ({ differences }) => differences.map(({ significant }) => significant);
const [A, B] = [[101.2, 99.1, 100.4, 102.3, 98.7], [104.9, 101.8, 108.3, 99.9, 106.1, 103.2]]; // prettier-ignore

describe("differences", () => {
  it("are SciPy's Welch test on a plain case, and say how far they hold", () => {
    const study = studied([session(A, { oil: "a" }), session(B, { oil: "b" })]);
    expect(study.groups).toMatchObject([
      { factors: { oil: "a" }, runs: 5 },
      { factors: { oil: "b" }, runs: 6 },
    ]);
    expect(study.differences[0].between).toEqual([{ oil: "a" }, { oil: "b" }]);
    expect(study.differences[0].pValue).toBeCloseTo(0.0319163, 6);
    expect(studyFindings(study).join()).toMatch(/higher for b than for a.*these specimens only/);
  });

  it("allow for their number, by Holm's rule", () => {
    const { differences } = studied(
      [A, B, [90, 91, 92]].map((values, i) => session(values, { oil: "abc"[i] })),
    );
    const [greatest, , least] = differences.toSorted((a, b) => b.pValue - a.pValue);
    expect([greatest.adjustedPValue, least.adjustedPValue]).toEqual([greatest.pValue, 3 * least.pValue]);
  });

  it("pair the specimens that are in both groups, as SciPy's ttest_rel does", () => {
    const sets = Object.entries({ a: [100, 120, 140, 90], b: [103, 122, 144, 92.5] }).flatMap(
      ([oil, means]) =>
        means.map((mean, serial) => session([mean - 1, mean + 1], { oil }, { serial: String(serial) })),
    );
    const [difference] = studied(sets).differences;
    expect(difference).toMatchObject({ paired: true, replicate: "specimen", significant: true });
    expect(difference.pValue).toBeCloseTo(0.0066874, 6);
  });

  it("count a calibration's error between two calibrations, and not within one", () => {
    const sets = (calibration: string) => [
      session([100, 100.1, 99.9], { oil: "a" }, { u: 1 }),
      session([101, 101.1, 100.9], { oil: "b" }, { u: 1, calibration }),
    ];
    expect(["one rig", "another"].flatMap((name) => verdicts(studied(sets(name))))).toEqual([true, false]);
  });

  it("do not follow from the load alone", () => {
    const at = (loadN: number, oil: string, factor = 1) =>
      session(
        [0.998, 1, 1.002].map((share) => factor * share * 10 * Math.cbrt(loadN)),
        { oil },
        { loadN, u: 0.2 },
      );
    expect(verdicts(studied([at(2000, "a"), at(8000, "b")]))).toEqual([false]);
    const sets = [
      at(2000, "a"),
      at(4000, "a"),
      at(4000, "b"),
      at(8000, "b"),
      at(2000, "c", 1.2),
      at(8000, "c", 1.2),
    ];
    expect(verdicts(studied(sets))).toEqual([false, true, true]);
    expect(verdicts(studied([at(1000, "a"), at(2000, "a"), at(3000, "b", 2), at(6000, "b", 2)]))).toEqual([
      true,
    ]);
    expect(verdicts(studied([at(1000, "a"), at(2000, "a"), at(3000, "b"), at(6000, "b")]))).toEqual([false]);
    expect(verdicts(studied(sets.slice(0, 2), "load"))).toEqual([true]);
    expect(studied(sets, ["oil", "load"]).differences).toHaveLength(6);
  });

  it("are not tested where nothing was repeated", () => {
    const study = studied([session([100], { oil: "a" }), session([200], { oil: "b" })]);
    expect(verdicts(study)).toEqual([false]);
    expect(studyFindings(study)[0]).toMatch(/Repeat the runs/);
  });

  it.each([
    "3 runs against 12, which scatter a fifth as much",
    "4 specimens each, of 10 runs",
    "4 sessions each, of 10 runs",
  ])("are seldom false: %s", (name) => {
    const seeds = [...Array(100).keys()];
    const isFound = (seed: number) =>
      allDifferences(madeUpRuns(DESIGNS[name], seed)).some(({ significant }) => significant);
    // At a true 5 %, more than 10 of 100 has a chance of 1 %.
    expect(seeds.filter(isFound).length).toBeLessThanOrEqual(10);
  });
});

describe("a trend", () => {
  const specimen = exampleBearing({ leastStiffnessNPerUm: 138 });
  const worn = [160.3, 157.6, 156.4, 151.5, 148.4];
  const hours = [0, 100, 200, 400, 600];

  it("is SciPy's line, and crosses the specimen's own limit where its band does", () => {
    const study = studied(
      worn.map((value, i) => session([value], { hours: `${hours[i]} h` }, { specimen })),
      "hours",
    );
    const [{ slope, crossing }] = study.trends;
    expect([slope.value, slope.u, crossing?.low, crossing?.at, crossing?.high]).toEqual(
      [-0.01988, 0.00108, 977.79567, 1107.11188, 1288.42213].map((value) => expect.closeTo(value, 3)),
    );
    expect(studyFindings(study)[0]).toMatch(
      /falls by .* per h .* crosses the limit of 138 N\/µm at 1\d{3} h/,
    );
  });

  it("gives a date, or says that no crossing is shown", () => {
    const dated = (values: number[]) =>
      values.map((value, i) =>
        session([value], {}, { date: new Date(2026, 0, 1 + hours[i] / 10, 12).toISOString() }),
      );
    const finding = (values: number[], limit: number) =>
      studyFindings(studied(dated(values), "date", { limit }))[0];
    expect(finding(worn, 138)).toMatch(/per day .* on 2026-04-2\d \(95 % interval 2026-04-\d\d to 2026-05/);
    expect(finding(worn, 170)).toMatch(/No crossing .* below it/);
    expect(finding([150, 151, 149, 150.5, 149.6], 138)).toMatch(/No trend .* No crossing/);
  });
});

describe("a study's sources", () => {
  it("are counted once, real apart from simulated, and what is left out is named", () => {
    const first = session(A, { oil: "=a" });
    const others = [session(B, { oil: "b" }), session(B, { oil: "c" }, { simulated: true }), session(B)];
    const study = studied([first, { ...first, label: "copy" }, ...others]);
    expect(study.groups.map(({ runs }) => runs)).toEqual([5, 6]);
    expect(study.warnings.map(({ code }) => code)).toEqual([
      "runs-left-out",
      "simulated-left-out",
      "no-factor",
    ]);
    expect(studyCsv(study)).toContain("\nmean,'=a,,N/µm,100.34");
    expect(() => studied([first], "grease")).toThrow(/Group by one of: oil/);
    expect(() => studied([first], "oil", { quantity: "weight" })).toThrow(/one of: .*secantNPerUm/);
  });

  it("are brought to one unit", () => {
    const units = { force: "kN", displacement: "m" };
    const inOthers = session(
      A.map((value) => 1000 * value),
      { oil: "b" },
      { units, loadN: 5 },
    );
    const { groups } = studied([session(A, { oil: "a" }), inOthers]);
    expect(groups[1]).toMatchObject({ mean: { value: expect.closeTo(100.34, 6) }, forces: [5000] });
  });
});

describe("on simulated rigs", () => {
  it("friction and ψ tell oils apart, with the right model or a wrong one", async () => {
    const sets = [0.06, 0.12, 0.12].map((friction, seed) => ({
      ...chainSet({ seed, tensionsN: [400, 400, 900], plant: { span: { friction } } }),
      ...{ id: String(seed), calibration: "one rig", factors: { oil: "abc"[seed] } },
    }));
    const right = studied(sets, "oil", { quantity: "friction", using: "energyBalance" });
    expect(right.groups.map(({ mean }) => mean.value)).toEqual(
      [0.06, 0.12, 0.12].map((f) => expect.closeTo(f, 2)),
    );
    const usual = studied(sets, "oil", { quantity: "friction" });
    expect(usual.quantity.model).toBe("Link by link");
    const loss = studied(sets, "oil", { quantity: "absorption", referenceAmplitude: 0.015 });
    for (const study of [right, usual, loss]) expect(verdicts(study)).toEqual([true, true, false]);
    const dir = scratchDir();
    for (const set of sets) await storeSet(join(dir, set.id), set, { factors: set.factors });
    const flags = ["--by", "oil", "--quantity", "absorption", "--at", "0.015"];
    const { groups, differences } = await runCliJson(["study", dir, ...flags]);
    expect(groups[0]).toMatchObject({
      factors: { oil: "a" },
      runs: 3,
      mean: { value: expect.closeTo(loss.groups[0].mean.value, 5) },
    });
    expect(differences[0]).toMatchObject({ between: [{ oil: "a" }, { oil: "b" }], significant: true });
    const [chart] = chartsIn({ sections: [studySection(loss)] });
    expect(chart).toMatchObject({ simulated: true, x: { categories: ["a (a)", "b (b)", "c (b)"] } });
  });

  it("films are told apart by their modulus, and one too stiff to show has none", () => {
    const film = { thicknessMm: 1, modulusMPa: 200, poisson: 0.4 };
    const sets = [40, 120, 5000].map((modulusMPa, seed) => ({
      ...bearingSet({
        seed,
        cycles: seed < 2 ? 3 : 1,
        specimen: exampleBearing({ film }),
        support: { film: { ...film, modulusMPa } },
      }),
      ...{ id: String(seed), factors: { film: "abc"[seed] } },
    }));
    const study = studied(sets, "film", { quantity: "film modulus" });
    const [soft, hard] = study.groups.map(({ interval }) => interval);
    expect([soft.low < 40, 40 < soft.high, hard.low < 120, 120 < hard.high]).not.toContain(false);
    expect(verdicts(study)).toEqual([true]);
    expect(study.warnings.at(-1)?.message).toMatch(/seed 2: 1 run with no film's modulus/);
  });
});
