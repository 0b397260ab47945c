// From a finger's pluck on the link-by-link plant to the ψ curve, the verdicts and the joint friction.
import { catalogueChain } from "../src/index.ts";
import { compareCampaign } from "../src/results/compare/compare.ts";
import { errorsOf, linkRun, type LinkRun, type Sensor } from "./link-runs.ts";
import { printRows, type Row } from "./support.ts";

const CHAINS = { "PR-12.7-1820-1": 49, "10B-1": 41, "08B-1": 65 };
const FRICTIONS = [0.05, 0.1, 0.15];
const PLUCKS = [250, 500, 750, 1000].flatMap((tensionN) =>
  [1 / 2, 1 / 3].map((pluckPosition) => ({ tensionN, pluckPosition })),
);
/** How near the friction from eight plucks must come. */
const SENSORS = { "mid-span": 0.03, "quarter span": 0.05, accelerometer: 0.08 } satisfies Partial<
  Record<Sensor, number>
>;

const percent = (share: number) => `${(100 * share).toFixed(1)} %`;
const worstOf = (errors: number[]) => Math.max(...errors.map(Math.abs));

/** The fit starts from the catalogue's friction, and knows nothing of the true one. */
function campaigns(sensor: Sensor) {
  let seed = 0;
  return Object.entries(CHAINS).flatMap(([name, joints]) =>
    FRICTIONS.map((friction) => {
      const specimen = catalogueChain(name, { joints });
      const span = { ...specimen, friction };
      const runs = PLUCKS.map((pluck) => linkRun(specimen, sensor, { ...pluck, span, seed: ++seed }));
      const results = runs.map(({ result }) => result).filter(({ repeatBecause }) => !repeatBecause);
      const { models } = compareCampaign([{ label: name, specimen, results }]);
      const model = (wanted: string) => models.find(({ id }) => id === wanted);
      const {
        fitted,
        low = NaN,
        high = NaN,
      } = model("linkByLink")?.estimates.find(({ id }) => id === "friction") ?? {};
      return {
        runs,
        error: (fitted?.value ?? NaN) / friction - 1,
        isInside: low <= friction && friction <= high,
        isJudgedRight: model("linkByLink")?.verdict === "agrees" && model("published")?.verdict !== "agrees",
      };
    }),
  );
}

/** The targets are for a sensor at mid-span. The others are reported beside it. */
function curveRows(sensor: string, runs: LinkRun[]): Row[] {
  const errors = runs.filter(({ result }) => !result.repeatBecause).map(errorsOf);
  const curve = errors.flatMap((error) => error.curve);
  const rms = Math.sqrt(curve.reduce((sum, { value }) => sum + value ** 2, 0) / curve.length);
  const worst = worstOf(errors.flatMap(({ all }) => all));
  const held = curve.filter(({ value, u }) => Math.abs(value) <= 2 * u).length / curve.length;
  const rows = [
    {
      case: `ψ curve of ${errors.length} good plucks of ${runs.length}, RMS error`,
      rigscope: percent(rms),
      target: "under 1.5 %",
      met: rms < 0.015,
    },
    { case: "worst point reported", rigscope: percent(worst), target: "under 15 %", met: worst < 0.15 },
    {
      case: "±2u holds the truth",
      rigscope: percent(held),
      target: "90–98 %",
      met: held >= 0.9 && held <= 0.98,
    },
  ];
  return rows.map((row) => ({
    ...row,
    case: `${sensor}: ${row.case}`,
    ...(sensor !== "mid-span" && { target: "", met: undefined }),
  }));
}

const rows = Object.entries(SENSORS).flatMap(([sensor, allowed]): Row[] => {
  const all = campaigns(sensor as Sensor);
  const worst = worstOf(all.map(({ error }) => error));
  const always = (what: string, count: number): Row => ({
    case: `${sensor}: ${what}`,
    rigscope: `${count} of ${all.length}`,
    target: "all",
    met: count === all.length,
  });
  return [
    ...curveRows(
      sensor,
      all.flatMap(({ runs }) => runs),
    ),
    {
      case: `${sensor}: friction from eight plucks, worst error`,
      rigscope: percent(worst),
      target: `within ${percent(allowed)}`,
      met: worst <= allowed,
    },
    always("true friction inside its interval", all.filter(({ isInside }) => isInside).length),
    always(
      "link by link agrees, published does not",
      all.filter(({ isJudgedRight }) => isJudgedRight).length,
    ),
  ];
});
console.log(
  `Simulated: ${Object.keys(CHAINS).join(", ")}; f = ${FRICTIONS.join(", ")}; 250 to 1000 N; plucked at a half and a third; 10 bits.\n`,
);
printRows(rows);
