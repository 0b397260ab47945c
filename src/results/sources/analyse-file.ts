import { identified } from "../../core/identification.ts";
import { phrase, setting, worded } from "../../core/phrase.ts";
import { RigError } from "../../core/rig-error.ts";
import type { Warning } from "../../core/warning.ts";
import { aboutFile } from "../../formats/read-table.ts";
import { hasFigures } from "../../runs/figures.ts";
import { cyclesLoad, kindOf, testKind, testOf, type RunResult, type TestId } from "../../runs/kinds.ts";
import { analyse, numbered } from "../analyse.ts";
import { analysisOf, type Analysis } from "../analysis.ts";
import { fileCapture, type AnalyseOptions, type FileCapture } from "./file-capture.ts";

/** An option that has no effect must not pass for a correction that was made. */
function unusedOptions(
  test: TestId,
  { rig, setPointN, frameCompliance, reference, wording }: AnalyseOptions,
): Warning[] {
  const kind = kindOf(rig?.specimen);
  const hasFrame = (frameCompliance ?? reference) !== undefined;
  const frame = phrase`${setting("frameCompliance")} and ${setting("reference")} are`;
  return [
    setPointN !== undefined &&
      (!kind.settings || cyclesLoad(kind)) &&
      phrase`${setting("setPointN")} was not used: it needs ${setting("rig")} with a specimen under tension.`,
    hasFrame &&
      kind.units &&
      phrase`${frame} not used with a ${kind.id} rig. Give \`frame\` in its rig file.`,
    hasFrame &&
      !kind.units &&
      (!testKind(test).needsForce || testKind(test).takesMotions) &&
      phrase`${frame} used only with ${setting("test", "stiffness")}.`,
  ].flatMap((message) => (message ? { code: "option-unused", message: worded(message, wording) } : []));
}

/** Rejects with a RigError that names the cause where no run has figures. */
export function analyseCaptured(
  source: string,
  captured: Omit<FileCapture, "asRead">,
  options: AnalyseOptions,
): Analysis {
  const { capture, test, columns, simulated, assumptions } = captured;
  const { rig, frameCompliance, reference } = options;
  const kind = kindOf(rig?.specimen);
  const results = numbered(
    analyse(capture, {
      specimen: rig?.specimen,
      frame: rig?.frame,
      // Among a specimen's own tests the samples decide, as they do on its rig.
      test: rig?.specimen && kind.tests.includes(test) ? options.test : test,
      frameCompliance: frameCompliance === undefined ? undefined : { value: frameCompliance, u: 0 },
      reference,
    }),
  );
  if (!results.some(hasFigures)) {
    const known = new Set(capture.doubts?.map(({ message }) => message));
    const cause =
      results[0].warnings.find(({ message }) => !known.has(message))?.message ?? results[0].repeatBecause;
    const { testThatFits } = results[0];
    const other = testThatFits
      ? phrase` If a drive made it, and its force was recorded, give ${setting("test", testThatFits)}.`
      : "";
    throw new RigError("nothing-found", phrase`In "${columns.signal.name}": ${cause ?? ""}${other}`);
  }
  const units = kind.units ?? { force: capture.force?.unit, displacement: capture.displacement?.unit };
  const isInOwnUnits = (result: RunResult) => !kind.units && testOf(result).drive.command === "ramp";
  const stated = results.map((result) => (isInOwnUnits(result) ? { ...result, units } : result));
  return analysisOf(source, stated, {
    ...{ capture, test, columns, simulated, assumptions },
    ...identified(rig),
    specimen: rig?.specimen,
    warnings: [...(options.assumed ?? []), ...captured.warnings, ...unusedOptions(test, options)],
    stiffnessUnits: units,
  });
}

/** The runs in another instrument's file. Rejects with a RigError where there are none. */
export async function analyseFile(path: string, options: AnalyseOptions = {}): Promise<Analysis> {
  const captured = await fileCapture(path, options);
  return aboutFile(path, () => analyseCaptured(path, captured, options));
}
