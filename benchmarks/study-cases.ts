/** Made-up studies whose truth is known. */
import { Random } from "../simulators/parts/random.ts";
import { differencesOf } from "../src/analysis/study/differences.ts";
import { forceEffect } from "../src/analysis/study/force-effect.ts";
import { groupedBy, type Observation } from "../src/analysis/study/observations.ts";

/** Every scatter is a share of the value. */
export interface Group {
  level?: number;
  specimens?: number;
  /** Of each specimen at each force. */
  sessions?: number;
  runs?: number;
  forces?: number[];
  runScatter?: number;
  /** Each specimen is tested at one of the forces, in turn. */
  isSpread?: boolean;
}

export interface Design {
  groups: Group[];
  specimenScatter?: number;
  sessionScatter?: number;
  /** The same specimens are in every group. */
  isPaired?: boolean;
  /** Each group has a calibration of its own, with this uncertainty. */
  calibrationU?: number;
  /** How the quantity goes with the force. */
  law?: (force: number) => number;
}

const upTo = (count: number) => [...Array(count).keys()];

export function madeUpRuns(design: Design, seed: number): Observation[] {
  const { specimenScatter = 0, sessionScatter = 0, calibrationU = 0, law = () => 1 } = design;
  const random = new Random(seed);
  const drawn = new Map<string, number>();
  const factor = (source: string, scatter: number) => {
    if (!drawn.has(source)) drawn.set(source, random.normal());
    return 1 + scatter * (drawn.get(source) ?? 0);
  };
  return design.groups.flatMap((settings, index) => {
    const { level = 1, specimens = 1, sessions = 1, runs = 3, forces = [500], runScatter = 0.03 } = settings;
    const [group, calibration] = [String(index), `calibration ${index}`];
    return upTo(specimens).flatMap((serial) => {
      const specimen = design.isPaired ? `no. ${serial}` : `no. ${serial} of ${group}`;
      const own = settings.isSpread ? [forces[serial % forces.length]] : forces;
      return own.flatMap((force) =>
        upTo(sessions * runs).map((run) => {
          const session = `${group} ${specimen} ${force} ${run % sessions}`;
          const common =
            factor(specimen, specimenScatter) *
            factor(session, sessionScatter) *
            factor(calibration, calibrationU);
          const value = level * law(force) * common * (1 + runScatter * random.normal());
          const u = value * Math.hypot(calibrationU, runScatter / 2);
          return { group, specimen, session, force, value, u, shared: { [calibration]: calibrationU } };
        }),
      );
    });
  });
}

export function allDifferences(runs: Observation[]) {
  const { compared, freedom } = forceEffect(runs);
  const groups = groupedBy(compared, ({ group }) => group);
  return differencesOf(
    groups.flatMap((first, i) => groups.slice(i + 1).map((second) => [first, second])),
    freedom,
  );
}

const alike = (count: number, group: Group): Group[] => Array<Group>(count).fill(group);
/** As a chain's ψ, which levels off at high tension. */
const saturating = (force: number) => force / (force + 400);

export const DESIGNS: Record<string, Design> = {
  "3 runs each": { groups: alike(2, {}) },
  "3 runs against 12, which scatter a fifth as much": {
    groups: [{ runScatter: 0.1 }, { runs: 12, runScatter: 0.02 }],
  },
  "2 runs against 8, which scatter a third as much": {
    groups: [
      { runs: 2, runScatter: 0.06 },
      { runs: 8, runScatter: 0.02 },
    ],
  },
  "1 run against 5": { groups: [{ runs: 1 }, { runs: 5 }] },
  "8 groups of 4 runs, scatter 1 to 8 %": {
    groups: upTo(8).map((i) => ({ runs: 4, runScatter: 0.01 * (i + 1) })),
  },
  "4 specimens each, of 10 runs": { groups: alike(2, { specimens: 4, runs: 10 }), specimenScatter: 0.08 },
  "the same 4 specimens in 3 groups": {
    groups: alike(3, { specimens: 4 }),
    specimenScatter: 0.15,
    sessionScatter: 0.02,
    isPaired: true,
  },
  "4 sessions each, of 10 runs": { groups: alike(2, { sessions: 4, runs: 10 }), sessionScatter: 0.05 },
  "a calibration each": { groups: alike(2, { runs: 10, runScatter: 0.005 }), calibrationU: 0.02 },
  "one run at each of 4 tensions": {
    groups: alike(3, { runs: 1, forces: [250, 500, 750, 1000] }),
    law: saturating,
  },
  "4 groups at 2 tensions, scatter 2 to 8 %": {
    groups: upTo(4).map((i) => ({ forces: [400, 900], runScatter: 0.02 * (i + 1) })),
    law: saturating,
    sessionScatter: 0.01,
  },
  "250–750 N against 500–1000 N": {
    groups: [{ forces: [250, 500, 750] }, { forces: [500, 750, 1000] }],
    law: saturating,
    sessionScatter: 0.02,
  },
  "no tension in common": {
    groups: [{ forces: [250, 400, 600] }, { forces: [300, 700, 1000] }],
    law: saturating,
  },
  "each specimen at one tension": {
    groups: [
      { specimens: 6, forces: [250, 500, 750], isSpread: true },
      { specimens: 6, forces: [500, 750, 1000], isSpread: true },
    ],
    specimenScatter: 0.05,
    law: saturating,
  },
  "500 N against 600 N": { groups: [{ forces: [500] }, { forces: [600] }], law: saturating },
};

/** A stiffness that falls from 160 by 0.02 an hour, and so meets 138 at 1100 h. */
export const WEAR = { start: 160, slope: -0.02, limit: 138, crossing: 1100 };

/** A session of 3 runs for each specimen at each time, all with one calibration. */
export function wearRuns(seed: number, { slope = WEAR.slope, specimens = 1, calibrationU = 0.003 } = {}) {
  const random = new Random(seed);
  const gain = 1 + calibrationU * random.normal();
  return upTo(specimens).flatMap((serial) => {
    const spread = specimens > 1 ? 1 : 0;
    const [start, rate] = [
      WEAR.start + 2 * spread * random.normal(),
      slope + 0.002 * spread * random.normal(),
    ];
    return [0, 100, 200, 400, 600, 800].flatMap((hours) => {
      const mounted = start + rate * hours + random.normal();
      return upTo(3).map(() => ({
        ...{ hours, group: String(hours), specimen: String(serial), session: `${serial} ${hours}` },
        ...{ value: gain * (mounted + 0.2 * random.normal()), u: 0.5, shared: { calibration: calibrationU } },
      }));
    });
  });
}
