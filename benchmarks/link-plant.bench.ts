// The link-by-link chain: the shape factor S(η) that its decays give, and what it costs to simulate.
import { PUBLISHED_SPAN, spanLengthM, type Span } from "../simulators/chain/span.ts";
import { LinkPlant } from "../simulators/links/link-plant.ts";
import { linkPluck, type LinkPluckOptions } from "../simulators/links/link-pluck.ts";
import { textTable } from "../src/documents/terminal-text.ts";
import { catalogueEntry } from "../src/rig/catalogue.ts";
import { printRows, type Row } from "./support.ts";

/** S against η = f·d₂/(a·ȳ), as an independent simulation tabulates it, to ± 0.015. */
const TABLE: [eta: number, shapeFactor: number][] = [
  [0.015, 0.935],
  [0.03, 0.92],
  [0.05, 0.897],
  [0.07, 0.884],
  [0.1, 0.865],
  [0.14, 0.85],
];
const TABLE_U = 0.015;
const ETA_EDGES = [0, 0.01, 0.015, 0.022, 0.04, 0.06, 0.085, 0.12, 0.14, 0.2, 0.3, Infinity];
const CHAINS = ["PR-12.7-1820-1", "10B-1", "12B-1", "16B-1"];
const JOINTS = [25, 49, 73];
const FRICTIONS = [0.05, 0.1, 0.16];
const TENSIONS_N = [250, 500, 1000];
const PLUCK_POSITIONS = { "mid-span": 1 / 2, "a third of the span": 1 / 3 };
/** The swings before this one carry the finger's kink. */
const FIRST_CLEAN_SWING = 5;
/** Chains that sag stiffens by more than this are reported apart. The published one has 0.04 at 250 N. */
const MAX_TAUT_STIFFENING = 0.05;
const MAX_DRAW_M = 0.0299;

interface Point {
  eta: number;
  shapeFactor: number;
  /** S over the table's, less 1. */
  error: number;
  /** The same, with F₀ in the formula's denominator raised by the stiffening from sag. */
  errorWithSag: number;
  joints: number;
  pitchMm: number;
  taut: boolean;
}

/** Linear between the table's entries, and level beyond its ends. */
function tabulated(eta: number): number {
  const above = TABLE.findIndex(([entry]) => entry > eta);
  if (above <= 0) return TABLE[above === 0 ? 0 : TABLE.length - 1][1];
  const [[fromEta, from], [toEta, to]] = [TABLE[above - 1], TABLE[above]];
  return from + ((to - from) * (eta - fromEta)) / (toEta - fromEta);
}

/** Solves ψ = S·32·η·(F₀ + Fₐ/3)/(π·(F₀ + Fₐ)) for S, in each clean cycle of one pluck. */
function pointsOf(span: Span, options: LinkPluckOptions): Point[] {
  const relativeAmplitude = Math.min(0.03, MAX_DRAW_M / spanLengthM(span));
  const { midSpan, spanM, sagM, staticTensionN } = linkPluck({
    span,
    relativeAmplitude,
    restS: 0,
    ...options,
  });
  // A sagging span stretches in proportion to its swing, which adds the stiffness of this much tension.
  const sagStiffeningN = (512 / Math.PI ** 4) * span.axialStiffnessN * (sagM / spanM) ** 2;
  const taut = sagStiffeningN / staticTensionN <= MAX_TAUT_STIFFENING;
  return midSpan.cycles.slice(FIRST_CLEAN_SWING).map(({ relativeAmplitude, absorption, dynamicLoadN }) => {
    const eta = (span.friction * span.pinDiameterMm) / (1000 * spanM * relativeAmplitude);
    const tensionRatio = (staticTensionN + dynamicLoadN / 3) / (staticTensionN + dynamicLoadN);
    const shapeFactor = absorption / ((32 / Math.PI) * eta * tensionRatio);
    const error = shapeFactor / tabulated(eta) - 1;
    const errorWithSag = (1 + error) * (1 + sagStiffeningN / (staticTensionN + dynamicLoadN)) - 1;
    return { eta, shapeFactor, error, errorWithSag, joints: span.joints, pitchMm: span.pitchMm, taut };
  });
}

function sweep(pluckPosition: number): Point[] {
  const spans = CHAINS.flatMap((name) =>
    JOINTS.flatMap((joints) =>
      FRICTIONS.map((friction) => ({ ...PUBLISHED_SPAN, ...catalogueEntry(name), joints, friction })),
    ),
  );
  return spans.flatMap((span) =>
    TENSIONS_N.flatMap((tensionN) => pointsOf(span, { tensionN, pluckPosition })),
  );
}

const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;
const rms = (values: number[]) => Math.sqrt(mean(values.map((value) => value ** 2)));
const percent = (share: number) => `${(100 * share).toFixed(1)} %`;
const shapeFactorOf = (points: Point[]) => mean(points.map(({ shapeFactor }) => shapeFactor));
const meanText = (points: Point[]) => (points.length > 0 ? shapeFactorOf(points).toFixed(3) : "");
const errorText = (points: Point[], kind: "error" | "errorWithSag" = "error") =>
  points.length > 0 ? percent(rms(points.map((point) => point[kind]))) : "";
const withinTable = ({ eta }: Point) => eta >= TABLE[0][0] && eta <= TABLE[TABLE.length - 1][0];

/** One row for each range of η that has points. */
function printByEta(
  title: string,
  heads: string[],
  points: Point[],
  cells: (points: Point[]) => string[],
): void {
  const rows = ETA_EDGES.slice(1).flatMap((to, index) => {
    const from = ETA_EDGES[index];
    const inRange = points.filter(({ eta }) => eta >= from && eta < to);
    const range = to === Infinity ? `above ${from}` : `${from}–${to}`;
    return inRange.length > 0 ? [[range, ...cells(inRange)]] : [];
  });
  console.log(`${title}\n\n${textTable([["η", ...heads], ...rows])}\n`);
}

function printShapeFactors(place: string, points: Point[]): void {
  const heads = [
    "cycles",
    "mean η",
    "table",
    "S",
    "deviation",
    "RMS from table",
    "with the sag term",
    ...JOINTS.map((joints) => `${joints} joints`),
    "RMS, sagging",
  ];
  printByEta(`Plucked at ${place}:`, heads, points, (inRange) => {
    const taut = inRange.filter((point) => point.taut);
    const sagging = inRange.filter((point) => !point.taut);
    const shapeFactor = shapeFactorOf(taut);
    return [
      String(taut.length),
      mean(taut.map(({ eta }) => eta)).toFixed(3),
      mean(taut.map(({ eta }) => tabulated(eta))).toFixed(3),
      shapeFactor.toFixed(3),
      rms(taut.map((point) => point.shapeFactor - shapeFactor)).toFixed(3),
      errorText(taut),
      errorText(taut, "errorWithSag"),
      ...JOINTS.map((joints) => meanText(taut.filter((point) => point.joints === joints))),
      errorText(sagging),
    ];
  });
}

/** The elastic slip is a numerical device, so what changes with it is not a property of a chain with dry friction. */
function printSlipEffect(): void {
  for (const elasticSlipRad of [5e-5, 5e-6]) {
    const points = JOINTS.flatMap((joints) =>
      FRICTIONS.flatMap((friction) =>
        pointsOf({ ...PUBLISHED_SPAN, joints, friction }, { tensionN: 500, elasticSlipRad }),
      ),
    );
    printByEta(
      `S of ${CHAINS[0]} at 500 N, plucked at mid-span, with an elastic slip of ${elasticSlipRad} rad:`,
      JOINTS.map((joints) => `${joints} joints`),
      points,
      (inRange) => JOINTS.map((joints) => meanText(inRange.filter((point) => point.joints === joints))),
    );
  }
}

function agreementRow(chains: string, points: Point[]): Row {
  const inside = points.filter((point) => point.taut && withinTable(point));
  const difference = rms(inside.map(({ eta, shapeFactor }) => shapeFactor - tabulated(eta)));
  return {
    case: `${chains} plucked at mid-span, η 0.015–0.14: RMS of S from the table`,
    rigscope: difference.toFixed(3),
    target: `at most ${TABLE_U}`,
    met: difference <= TABLE_U,
  };
}

/** Processor time over simulated time, at 2000 samples a second. */
function coreShare(plant: LinkPlant, isDone: (passedS: number) => boolean): number {
  const start = process.cpuUsage();
  let passedS = 0;
  for (; !isDone(passedS); passedS += 0.0005) plant.advance(0.0005);
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6 / passedS;
}

function speedRow(name: string, share: number, maxShare: number): Row {
  return {
    case: name,
    rigscope: `${(100 * share).toPrecision(2)} % of a core, ${Math.round(1 / share)} × real time`,
    target: `under ${100 * maxShare} %`,
    met: share < maxShare,
  };
}

function pluckSpeedRow(joints: number, tensionN: number): Row {
  const plant = new LinkPlant({ span: { joints }, tensionN });
  plant.obey({ kind: "pluck", amplitudeUm: 18_000 });
  return speedRow(
    `a pluck of ${joints} joints at ${tensionN} N`,
    coreShare(plant, () => plant.atRest),
    0.5,
  );
}

const sweeps = Object.entries(PLUCK_POSITIONS).map(([place, position]) => ({
  place,
  points: sweep(position),
}));
console.log(
  `Simulated: ${CHAINS.join(", ")}; ${JOINTS.join(", ")} joints; f = ${FRICTIONS.join(", ")}; ${TENSIONS_N.join(", ")} N.`,
);
console.log(
  `Chains that sag stiffens by over ${percent(MAX_TAUT_STIFFENING)} count in the last column alone.`,
);
console.log("The sag term adds 512·EA·(sag/a)²/π⁴ to F₀ + Fₐ in the formula's denominator.\n");
for (const { place, points } of sweeps) printShapeFactors(place, points);
printSlipEffect();
printRows([
  agreementRow(
    CHAINS[0],
    sweeps[0].points.filter(({ pitchMm }) => pitchMm === PUBLISHED_SPAN.pitchMm),
  ),
  agreementRow("all taut chains", sweeps[0].points),
  pluckSpeedRow(49, 250),
  pluckSpeedRow(49, 1000),
  pluckSpeedRow(120, 1000),
  pluckSpeedRow(120, 3000),
  speedRow(
    "an hour at rest",
    coreShare(new LinkPlant(), (passedS) => passedS > 3600),
    0.001,
  ),
]);
