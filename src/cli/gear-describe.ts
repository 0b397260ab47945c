import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { RigError } from "../core/rig-error.ts";
import { readYamlFile } from "../core/yaml-file.ts";
import { parseValue } from "../core/yaml-text.ts";
import { withSessionPaths } from "../gearbox/calculations.ts";
import { descriptionSchema, sectionOf, type Description } from "../gearbox/description.ts";
import { exampleFiles } from "../gearbox/examples.ts";

/** The options that change a description. Their values are checked with the rest of it. */
export interface DescriptionFlags {
  teeth?: [number, number];
  module?: number;
  shift?: [number, number];
  centreDistance?: number;
  goal?: string;
  pressureAngle?: number;
  torque?: number;
  power?: number;
  speed?: number;
  width?: number;
  modulus?: number;
  stiffness?: number;
  uncertainty?: number;
  session?: string;
  run?: number;
  film?: number;
  support?: "a" | "b" | "both";
  distance?: number;
  load?: number;
  stressRatio?: number;
  slopeAt?: number;
}

/** A file, or a shipped example by its name. Sessions are found from the file's own folder. */
function readDescription(file: string): Description {
  const path = existsSync(file) ? file : exampleFiles().get(file);
  if (path === undefined) {
    const examples = [...exampleFiles().keys()].join(", ");
    throw new RigError(
      "cannot-read",
      `There is no file or example "${file}". Check the path, or choose from ${examples}.`,
    );
  }
  return withSessionPaths(readYamlFile(path, descriptionSchema), (name) => resolve(dirname(path), name));
}

/** `section` with the changes that were given, and without the settings that those take the place of. */
function changed(section: object | undefined, changes: object, replaced: Record<string, string[]> = {}) {
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  if (given.length === 0) return section;
  const dropped = given.flatMap(([key]) => replaced[key] ?? []);
  return Object.fromEntries([
    ...Object.entries(section ?? {}).filter(([key]) => !dropped.includes(key)),
    ...given,
  ]);
}

function changedDrive({ pair, load }: Description, flags: DescriptionFlags) {
  const { teeth, shift, goal, modulus } = flags;
  const newPair = changed(
    pair,
    {
      teeth,
      shift,
      goal,
      moduleMm: flags.module,
      centreDistanceMm: flags.centreDistance,
      pressureAngleDeg: flags.pressureAngle,
    },
    { shift: ["centreDistanceMm", "goal"], centreDistanceMm: ["shift"] },
  );
  const newLoad = changed(
    load,
    {
      torqueNm: flags.torque,
      powerKw: flags.power,
      speedRpm: flags.speed,
      widthMm: flags.width,
      modulusGPa: modulus && [modulus, modulus],
    },
    { torqueNm: ["powerKw"], powerKw: ["torqueNm"] },
  );
  // Published figures belong to the drive as the file has it.
  const isUnchanged = newPair === pair && newLoad === load;
  return { pair: isUnchanged ? pair : newPair && { ...newPair, published: undefined }, load: newLoad };
}

function changedSupports(description: Description, flags: DescriptionFlags) {
  const { stiffness, uncertainty, session, run, film, support = "a" } = flags;
  if (uncertainty !== undefined && stiffness === undefined) {
    throw new RigError("invalid-settings", "--uncertainty is that of --stiffness. Give both.");
  }
  const fitted = changed(undefined, {
    stiffnessNPerUm: stiffness,
    uNPerUm: uncertainty,
    session,
    run,
    filmMm: film,
  });
  if (!fitted) return description.supports;
  return changed(sectionOf(description, "supports"), {
    a: support === "b" ? undefined : fitted,
    b: support === "a" ? undefined : fitted,
  });
}

/** The description in a file, if there is one, with the options laid over it. */
export function describe(file: string | undefined, flags: DescriptionFlags): Description {
  if (file === undefined && (flags.teeth === undefined || flags.module === undefined)) {
    throw new RigError(
      "no-pair",
      "There is no pair to calculate. Give a description file, or --teeth and --module.",
    );
  }
  const description = file === undefined ? descriptionSchema.parse({}) : readDescription(file);
  const { equalLife, synthesis } = description;
  const merged = {
    ...description,
    ...changedDrive(description, flags),
    supports: changedSupports(description, flags),
    equalLife: equalLife && changed(equalLife, { plannedKm: flags.distance, load: flags.load }),
    synthesis: changed(
      synthesis,
      { stressRatio: flags.stressRatio, slopeAtMm: flags.slopeAt },
      { stressRatio: ["line"] },
    ),
  };
  return parseValue(merged, descriptionSchema, "Check the options");
}
