import type { Analysis } from "../../bench/analyse/analysis.ts";
import { runsTable } from "./runs-table.ts";
import { UNCERTAINTY_NOTE } from "./summary.ts";

/** Every run of several files in one table. */
export function comparisonTable(analyses: Analysis[]): string {
  const rows = analyses.flatMap(({ source, simulated, columns, results, stiffnessUnits, warnings }) =>
    results.map((result, index) => ({
      label:
        index > 0
          ? ["", "", String(result.run)]
          : [simulated ? `${source} (simulated)` : source, columns?.signal.name ?? "", String(result.run)],
      result,
      units: stiffnessUnits,
      fileWarnings: warnings,
    })),
  );
  const footnote = `${UNCERTAINTY_NOTE} Analyse a file alone to read its assumptions and warnings.`;
  return `${runsTable(["file", "signal", "run"], rows)}\n\n${footnote}`;
}
