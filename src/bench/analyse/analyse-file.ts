import { aboutFile } from "../../formats/read-table.ts";
import { fileCapture } from "../file-capture.ts";
import { analyseCaptured, type AnalyseOptions, type Analysis } from "./analysis.ts";

/** The decays or load cycles in another instrument's file. Rejects with a RigError where there are none. */
export async function analyseFile(path: string, options: AnalyseOptions = {}): Promise<Analysis> {
  const captured = await fileCapture(path, options);
  return aboutFile(path, () => analyseCaptured(path, captured, options));
}
