import type { Specimen } from "../models/specimen.ts";
import type { RunResult } from "./run-result.ts";

/** The results of one specimen from one source: a session, a file, or another bench by way of InfluxDB. */
export interface ResultSet {
  label: string;
  specimen?: Specimen;
  results: RunResult[];
  /** Sets with the same text here were measured with one calibration, and share its error. */
  calibration?: string;
}
