import { distinctWarnings, type Warning } from "../../core/warning.ts";
import { verdictOf, type Analysis } from "./analysis.ts";

/** What `analyze --json` prints. Each result carries every warning that bears on it, the file's too. */
export function analysisDocument(analysis: Analysis) {
  const { source, simulated, columns, specimen, assumptions, results, stiffness, stiffnessUnits } = analysis;
  const withAll = (...warnings: Warning[][]) => distinctWarnings([...warnings.flat(), ...analysis.warnings]);
  const everyRunHas = (warning: Warning) =>
    results.every(({ warnings }) => warnings.some(({ message }) => message === warning.message));
  const general = withAll(results[0].warnings.filter(everyRunHas));

  const decays = results.flatMap(
    ({ run, decay, chain, dynamicStiffnessNPerUm, repeatBecause, excludedBecause, trace, warnings }) =>
      decay
        ? {
            run,
            ...decay,
            unit: trace.unit,
            chain,
            dynamicStiffnessNPerUm,
            repeatBecause,
            excludedBecause,
            warnings: withAll(decay.warnings, warnings),
          }
        : [],
  );
  const cycles = results.flatMap(
    ({ run, startS, endS, stiffness: cycle, repeatBecause, excludedBecause, warnings }) =>
      cycle
        ? {
            run,
            startS,
            endS,
            ...cycle,
            repeatBecause,
            excludedBecause,
            warnings: withAll(cycle.warnings, warnings),
          }
        : [],
  );
  const failedRuns = results
    .filter((result) => !result.decay && !result.stiffness)
    .map(({ run, startS, endS, repeatBecause }) => ({ run, startS, endS, repeatBecause }));
  return {
    version: 1,
    source,
    simulated,
    columns,
    specimen,
    assumptions,
    warnings: general,
    decays,
    ...(stiffness && {
      stiffness: {
        ...stiffness,
        units: stiffnessUnits,
        verdict: verdictOf(analysis),
        warnings: withAll(stiffness.warnings, general),
      },
      cycles,
    }),
    ...(failedRuns.length > 0 && { failedRuns }),
  };
}
