import type { Capture, Finding } from "../../analysis/capture.ts";
import type { Stiffness } from "../../analysis/run-result.ts";
import { analyseStiffness } from "../../analysis/stiffness/analyse-stiffness.ts";
import { loopTrace } from "../../analysis/stiffness/loop-trace.ts";
import { RigError } from "../../core/rig-error.ts";

export interface LoadTestOptions {
  /** The testing machine's own give, in the units of displacement over force. */
  frameCompliance?: number;
  /** A run of the same machine on a solid blank, which shows that give. */
  reference?: Capture;
}

function loadRecord({ timeS, displacement, force }: Capture) {
  if (displacement && force) return { timeS, displacement: displacement.values, force: force.values };
  throw new RigError(
    "no-force",
    "Stiffness needs a displacement and a force. Name them with --signal and --force.",
  );
}

/** Stiffness in the capture's own units, with one finding a load cycle. */
export function analyseLoadTest(
  capture: Capture,
  options: LoadTestOptions,
): { findings: Finding[]; overall: Stiffness } {
  const record = loadRecord(capture);
  const { cycles, overall, warnings } = analyseStiffness(record, {
    frameCompliance:
      options.frameCompliance === undefined ? undefined : { value: options.frameCompliance, u: 0 },
    reference: options.reference && loadRecord(options.reference),
    displacementRelativeU: capture.displacement?.relativeU,
    forceRelativeU: capture.force?.relativeU,
  });
  if (!overall) throw new RigError("nothing-found", warnings[0].message);
  const findings = cycles.map(({ startS, endS, ...stiffness }): Finding => {
    return {
      test: "stiffness",
      startS,
      endS,
      stiffness,
      trace: loopTrace(record, startS, endS, capture.force?.unit),
      warnings,
    };
  });
  return { findings, overall };
}
