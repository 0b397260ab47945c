import type { CompareOptions, ModelComparison } from "../analysis/validation/comparison.ts";
import type { RunFitOptions, RunFits } from "../analysis/validation/fit-runs.ts";
import type { OwnModel } from "../analysis/validation/own-model.ts";
import type { Chart } from "../charts/chart.ts";
import type { Provenance } from "../core/identification.ts";
import type { Warning } from "../core/warning.ts";
import type { TextTable } from "../documents/document.ts";
import type { Range } from "../models/specimen.ts";
import type { Finding, Run } from "./run.ts";

/** The results of one specimen from one source: a session, a file, or another bench by way of InfluxDB. */
export interface SetOf<Specimen, Found extends Finding> extends Provenance {
  label: string;
  specimen: Specimen;
  results: Run<Found>[];
  /** Sets with the same text here were measured with one calibration, and share its error. */
  calibration?: string;
}

export interface CampaignOptions extends CompareOptions {
  ownModels?: OwnModel[];
  /** Only the points between these amplitudes are judged and drawn. For a chain they are ȳ. */
  amplitudeRange?: Range;
}

/** All the runs on one specimen against its models. It is plain JSON, and a theory may add fields to it. */
export interface ComparisonOf<Specimen> {
  specimen: Specimen;
  /** The stated values that part it from another comparison of the same specimen. */
  variant?: string;
  /** How its runs differ, where no one fit describes them: "by lubricant". */
  runsDiffer?: string;
  /** Simulated and real runs are never in one comparison. */
  simulated: boolean;
  sets: { label: string; runs: number }[];
  /** The misfit that a model is allowed on top of the uncertainty of measurement, as a share. */
  tolerance: number;
  amplitudeRange?: Range;
  models: ModelComparison[];
  warnings: Warning[];
}

/** How a kind of specimen is set against its models. */
export interface Theory<Specimen, Found extends Finding> {
  /** The ids of the settings that can be fitted. */
  parameters: string[];
  /** Its own limit on a quantity of a run, by that quantity's name in plans. */
  limit?(result: Found, specimen: Specimen): { plan: string; value?: number } | undefined;
  /** What the models' predictions run along. */
  axisLabel: string;
  /** The headings of a model that is given as values, and where a run's conditions lie in it. */
  table: {
    at: string;
    value: string;
    setting: string;
    place(conditions: object): [setting: number, at: number];
  };
  /** Whether the models speak of this run. */
  covers(result: Found): boolean;
  /** The result with only its points in a range of amplitude, if the models depend on one. */
  within?<Result extends Found>(result: Result, range: Range): Result;
  /** What makes two specimens one for a fit. */
  identity(specimen: Specimen): unknown[];
  /** By name, the values that a fit would replace by one. Undefined where this specimen has none. */
  stated(specimen: Specimen): Record<string, string | undefined>;
  /** `ownModels` are all of this kind. */
  compare(
    sets: SetOf<Specimen, Found>[],
    options: CampaignOptions,
  ): Pick<ComparisonOf<Specimen>, "models" | "warnings">;
  /** One parameter from each run of a set, for a study. `ownModels` come before its own. */
  fitRuns(set: SetOf<Specimen, Found>, options: CampaignOptions & RunFitOptions): RunFits | undefined;
  /** The measurements over the models. */
  charts(comparison: ComparisonOf<Specimen>, sets: SetOf<Specimen, Found>[]): Chart[];
  tables?(comparison: ComparisonOf<Specimen>): TextTable[];
  /** The specimen with the values that `model` determined, and what else they came from. */
  fitted(
    comparison: ComparisonOf<Specimen>,
    model: ModelComparison,
  ): { specimen: Specimen; sources?: string[] };
}
