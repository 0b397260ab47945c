import { RIG_UNITS } from "../../kinds/run.ts";
import type { AnySpecimen, SpecimenKind } from "../../kinds/specimen-kind.ts";
import type { Bearing } from "../../models/specimen.ts";
import { bearingFindings, type BearingFinding } from "./bearing-run.ts";
import { bearingChart } from "./charts.ts";
import { TANGENT_OUTPUTS } from "./ringing.ts";
import { BEARING_SETTINGS } from "./settings.ts";
import { BEARING_THEORY } from "./theory.ts";
import { stiffnessVerdict } from "./verdict.ts";

export const bearing: SpecimenKind<Bearing, BearingFinding> = {
  id: "bearing",
  order: 2,
  words: {
    force: "load",
    run: "load cycle",
    invitation: "Run a load cycle, or tap the shaft.",
    excite: "Tap",
  },
  tests: ["stiffness", "tap", "response"],
  roles: [["displacement"], ["force"]],
  steps: {
    takes: ["loadN", "rampS", "film"],
    needs: ["loadN"],
    ready: ({ film }, specimen) => ({ specimen: film && { ...specimen, film } }),
  },
  settings: BEARING_SETTINGS,
  analyse: bearingFindings,
  owns: (result) => result.modelTangent !== undefined,
  ...TANGENT_OUTPUTS,
  units: RIG_UNITS,
  verdict: { subject: "Least stiffness allowed", of: stiffnessVerdict },
  chart: bearingChart,
  theory: BEARING_THEORY,
};

export const isBearing = (specimen?: AnySpecimen): specimen is Bearing => specimen?.kind === bearing.id;
