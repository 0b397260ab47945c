import type { Capture, CapturedChannel, Finding } from "../../analysis/capture.ts";
import type { Stiffness } from "../../analysis/run-result.ts";
import { analyseStiffness } from "../../analysis/stiffness/analyse-stiffness.ts";
import { loopTrace } from "../../analysis/stiffness/loop-trace.ts";
import { RigError } from "../../core/rig-error.ts";
import { metresPer, newtonsPer } from "../../core/units.ts";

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

/** A channel with no unit is taken to be in the other's. */
function inUnitOf(
  channel: CapturedChannel | undefined,
  wanted: string | undefined,
  sizeOf: typeof metresPer,
) {
  if (!channel?.unit || !wanted || channel.unit === wanted) return channel;
  const [from, to] = [sizeOf(channel.unit), sizeOf(wanted)];
  if (from && to) return { ...channel, values: channel.values.map((value) => (value * from) / to) };
  throw new RigError(
    "other-units",
    `The reference run is in ${channel.unit} and the test in ${wanted}. Save both in the same units.`,
  );
}

function referenceRecord(reference: Capture, { displacement, force }: Capture) {
  return loadRecord({
    ...reference,
    displacement: inUnitOf(reference.displacement, displacement?.unit, metresPer),
    force: inUnitOf(reference.force, force?.unit, newtonsPer),
  });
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
    reference: options.reference && referenceRecord(options.reference, capture),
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
