/** What a tap or a hammer says of a bearing under a held load. */
import { mean } from "../../analysis/numerics/statistics.ts";
import type { Measured } from "../../core/measured.ts";
import { formatNumber } from "../../core/number-text.ts";
import { newtonsPer } from "../../core/units.ts";
import type { Capture } from "../../kinds/capture.ts";
import type { Finding } from "../../kinds/run.ts";
import type { Outputs } from "../../kinds/test-kind.ts";
import { supportStiffness } from "../../models/bearing.ts";
import type { Bearing } from "../../models/specimen.ts";
import { mainMode, type ResponseFinding } from "../../test-kinds/response/findings.ts";
import { withDynamicStiffness, type DynamicStiffness } from "../../test-kinds/tap/dynamic-stiffness.ts";

export interface RingingBearing extends Finding, DynamicStiffness, Pick<ResponseFinding, "response"> {
  /** The load that was held, and the model's tangent stiffness there. */
  modelTangent?: { loadN: number; nPerUm: number };
}

/** The load that was set or, failing that, read. Where the only force is the hammer's, it is not known. */
function heldLoadN(
  { setPointN, force, excitation }: Capture,
  { response }: RingingBearing,
): number | undefined {
  if (setPointN !== undefined || !force || (response && !excitation)) return setPointN;
  return mean(force.values.filter(Number.isFinite)) * (newtonsPer(force.unit) ?? NaN);
}

/** A hammer's force gives the stiffness with no known mass. Either way it is set beside the model's tangent. */
export function withTangent<Found extends RingingBearing>(
  finding: Found,
  capture: Capture,
  bearing: Bearing,
  frameCompliance?: Measured,
): Found {
  const modalNPerM = mainMode(finding)?.stiffnessNPerM;
  const stiff = modalNPerM ? withDynamicStiffness(finding, modalNPerM, frameCompliance) : finding;
  const loadN = stiff.dynamicStiffnessNPerUm && heldLoadN(capture, finding);
  if (!loadN || !(loadN > 0)) return stiff;
  return { ...stiff, modelTangent: { loadN, nPerUm: supportStiffness(bearing, loadN).tangentNPerUm } };
}

export const TANGENT_OUTPUTS: Outputs<RingingBearing> = {
  entry: ({ modelTangent }) => ({ modelTangent }),
  quantities: [
    {
      label: "model's tangent",
      labelIn: ({ modelTangent }) => `model's tangent at ${formatNumber(modelTangent?.loadN ?? 0, 4)} N`,
      unit: "N/µm",
      of: ({ modelTangent }) => modelTangent && { value: modelTangent.nPerUm, u: 0 },
      shown: "readout",
      names: { csv: "model tangent (N/µm)", influx: "model_tangent_n_per_um" },
    },
  ],
};
