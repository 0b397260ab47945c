import type { Chart } from "../charts/chart.ts";
import type { Measured } from "../core/measured.ts";
import type { Warning } from "../core/warning.ts";
import type { Block, Fact, TextTable } from "../documents/document.ts";
import type { Capture, CapturedChannel, Role } from "./capture.ts";
import type { Quantity, Trait } from "./quantity.ts";
import type { Finding, Run, Units } from "./run.ts";

/** What an analysis may know beside the samples. */
export interface TestContext {
  /** The rig's own give, in the capture's displacement over its force; for a tap, in µm/N. */
  frameCompliance?: Measured;
  /** In place of the compliance: a run of the same machine on a solid blank. */
  reference?: Capture;
  /** The mass that rings. */
  massKg?: Measured;
}

/** When a run was under way. What interrupts it within this time spoils it. */
export interface Activity {
  fromS: number;
  toS: number;
  /** How long the motion may have gone on before `fromS` shows it. */
  leadS: number;
  /** The samples end so early that the figures are not those of the whole run. */
  isCutShort: boolean;
}

/** What charts may know beside the result. */
export interface ChartContext {
  units: Units;
  /** The samples at their full rate. Without them a run's thinned trace stands in. */
  capture?: Capture;
  /** The trace is a gauge's, which follows the square of the motion. */
  isSquared?: boolean;
}

/** A run's curve as one function, for UFF. */
export interface Curve {
  x: Pick<CapturedChannel, "name" | "unit">;
  y: Pick<CapturedChannel, "name" | "unit">;
  /** What `y` is divided by. */
  per?: Pick<CapturedChannel, "name" | "unit">;
  /** Where the format has a type for it. */
  kind?: "frequency response" | "coherence";
  /** Which of the run's channels it is of, from 1. */
  node?: number;
  points: [x: number, y: number, imaginary?: number][];
}

/** One column of a run's curves, for CSV. */
export interface CurveColumn {
  name: string;
  unit?: string;
  values: number[];
}

/** A run's points for InfluxDB: the measurement after `rigscope_`, a tag that tells lists apart, and the fields. */
export interface PointList {
  measurement: string;
  kind?: string;
  points: Record<string, Measured | number | undefined>[];
}

/** What a kind of test declares of its results. A specimen may add to it or, with the optional parts, replace it. */
export interface Outputs<Found extends Finding> {
  /** In the order in which they are shown. */
  quantities: Quantity<Found>[];
  traits?: Trait<Found>[];
  /** What the terminal shows below a run's figures. */
  details?(result: Found): Block[] | undefined;
  /** More for its entry in `analyze --json`. */
  entry?(result: Found): object;
  pointLists?(result: Found): PointList[] | undefined;
}

/** All about one kind of test. docs/architecture.md shows how to add one. */
export interface TestKind<Found extends Finding = Finding> extends Outputs<Found> {
  id: Found["test"];
  /** Its place in lists. A file is taken for the first kind whose channels it has. */
  order: number;
  /** "Free decay" in a menu; one "decay". */
  words: { name: string; run: string };
  /** The list that `analyze --json` puts its runs in. */
  listName: string;
  /** It reads a force beside the signal. */
  needsForce?: boolean;
  /** Beside the force it reads one or more motions of any kind, where a load test reads one displacement. */
  takesMotions?: boolean;
  /** It does without a column of times. */
  timeIsOptional?: boolean;
  /** Every rig can run it, and not just those whose specimen lists it. */
  suitsAnyRig?: boolean;
  /** The command that sets a run off, and what a technician is asked to do where the rig does not take it. */
  drive: {
    command: "pluck" | "ramp";
    /** The channel that senses it, on a rig whose force is a held load. */
    needs?: Role;
    byHand(step: { forceN?: number; amplitudeMm?: number }): string;
  };

  /** Whether a capture is of this test, on a rig that runs several or in a file. Of several, the last that says so has it. */
  recognises?(capture: Capture): boolean;
  /** Whether a file that also holds a force is of this test, by its displacement. */
  showsInFile?(displacement: Float64Array): boolean;
  /** One finding a run or, where there is none, one that says why to repeat it. */
  analyse(capture: Capture, context: TestContext): Found[];
  /** The figures of a finding, with their own warnings and, if it is narrower, stretch. Absent where it has none. */
  figures(result: Found): { warnings: Warning[]; startS?: number; endS?: number } | undefined;
  /** By default a run is under way throughout its stretch. */
  activity?(result: Found, capture: Capture): Activity | undefined;
  /** The figures of all the runs together, in the fields that hold one run's. */
  overall?(results: Run<Found>[]): Partial<Found> | undefined;
  /** Which of several runs with figures the overall ones are of. */
  indexOfFeatured?(results: Run<Found>[]): number;

  /** One run in full. The first chart is its picture. */
  charts(result: Run<Found>, context: ChartContext): Chart[];
  /** Its runs are parts of one measurement. The Bench shows their `overall` as it builds. */
  builds?: boolean;
  /** The Bench's picture of a run, which may have no figures. By default it is the first of `charts`. */
  sketch?(result: Run<Found>, context: ChartContext): Chart;
  /** Where the runs lie in the recording. */
  overview?(results: Run<Found>[], context: ChartContext): Chart | undefined;
  /** What several runs measured, together. */
  together?(results: Labelled<Found>[], context: ChartContext): Chart;
  /** How the runs of one test changed as it went on. A chart here replaces the one of its title from `together`. */
  course?(results: Run<Found>[], context: ChartContext): Chart[];
  /** Several runs' traces over one another. */
  overlay?(results: Labelled<Found>[], context: ChartContext): Chart;
  /** More to list beside the figures in the terminal. */
  facts?(result: Found): Fact[];
  /** What a run lists beside its figures, wherever it is shown in full. */
  tables?(result: Found): TextTable[];
  /** A run as several rows of the results CSV. With none it is one. */
  rows?(result: Found): Found[];
  /** What `analyze --json` says of the runs together. By default it is their `entry`, under the test's id. */
  json?(overall: Found, entry: object): object;
  curve?(result: Found, units: Units): Curve | Curve[] | undefined;
  /** In place of the points of `curve`, in a CSV. */
  curveColumns?(result: Found): CurveColumn[];
}

export type Labelled<Found extends Finding> = Run<Found> & { label: string };
