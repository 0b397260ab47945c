import { identified } from "../core/identification.ts";
import { distinctWarnings, sharedWarnings, type Warning } from "../core/warning.ts";
import { hasFigures, verdictOn } from "../runs/figures.ts";
import { ownerOf, testOf, TESTS, type RunResult } from "../runs/kinds.ts";
import { overallRuns, type Analysis } from "./analysis.ts";

/** What `analyze --json` prints. Each result carries every warning that bears on it, the file's too. */
export function analysisJson(analysis: Analysis) {
  const { source, simulated, columns, specimen, assumptions, results, stiffnessUnits } = analysis;
  const withAll = (...warnings: Warning[][]) => distinctWarnings([...warnings.flat(), ...analysis.warnings]);
  const general = withAll(sharedWarnings(results));

  const entryOf = (result: RunResult) => {
    const { run, startS, endS, repeatBecause, excludedBecause } = result;
    const figures = testOf(result).figures(result);
    return {
      ...{ run, startS, endS, ...figures },
      ...{ ...testOf(result).entry?.(result), ...ownerOf(result)?.entry?.(result) },
      ...{ repeatBecause, excludedBecause, warnings: withAll(figures?.warnings ?? [], result.warnings) },
    };
  };
  // The first kind's list is there even when it is empty.
  const parts: Record<string, unknown> = { [TESTS[0].listName]: [] };
  for (const overall of overallRuns(results)) {
    const figures = testOf(overall).figures(overall);
    const warnings = withAll(figures?.warnings ?? [], general);
    const entry = { ...figures, units: stiffnessUnits, verdict: verdictOn(overall, specimen), warnings };
    Object.assign(parts, testOf(overall).json?.(overall, entry) ?? { [overall.test]: entry });
  }
  for (const listName of new Set(TESTS.map((test) => test.listName))) {
    const runs = results.filter((result) => hasFigures(result) && testOf(result).listName === listName);
    if (runs.length > 0) parts[listName] = runs.map(entryOf);
  }
  const failedRuns = results
    .filter((result) => !hasFigures(result))
    .map(({ run, startS, endS, repeatBecause }) => ({ run, startS, endS, repeatBecause }));
  return {
    ...{
      version: 1,
      source,
      simulated,
      columns,
      specimen,
      ...identified(analysis),
      assumptions,
      warnings: general,
    },
    ...parts,
    ...(failedRuns.length > 0 && { failedRuns }),
  };
}
