import { InvalidArgumentError, type Command } from "commander";
import { RigError } from "../core/rig-error.ts";
import type { Warning } from "../core/warning.ts";
import type { Film } from "../models/specimen.ts";
import type { Rig } from "../rig/rig-schema.ts";
import { notNegativeNumber, numberList, positiveInteger } from "./options.ts";
import { AS_FLAGS } from "./wording.ts";

export interface SpecimenFlags {
  rig?: string;
  specimen?: string;
  joints?: number;
  film?: Film | "none";
  frame?: number;
}

function film(text: string): SpecimenFlags["film"] {
  if (/^(none|0)$/i.test(text)) return "none";
  const numbers = numberList(text);
  const [thicknessMm, modulusMPa, poisson] = numbers;
  if (numbers.length === 3) return { thicknessMm, modulusMPa, poisson };
  throw new InvalidArgumentError(
    "Give its thickness, modulus and Poisson's ratio, such as 0.1,200,0.4, or none.",
  );
}

/** They go with `--specimen`. */
export function addMountingOptions(command: Command): Command {
  return command
    .option("--joints <count>", "the joints in a chain's span, with the pin at each end", positiveInteger)
    .option("--film <mm,MPa,ν>", "a bearing's film: thickness, modulus and Poisson's ratio, or none", film)
    .option("--frame <µm/kN>", "the bearing rig's own give", notNegativeNumber);
}

export function mountingOf({ specimen, joints, film, frame }: SpecimenFlags) {
  if (specimen === undefined && (joints ?? film ?? frame) !== undefined) {
    const message =
      "--joints, --film and --frame go with --specimen. Name one, or give them in the rig file.";
    throw new RigError("no-specimen", message);
  }
  return {
    mounting: { joints, film: film === "none" ? null : film },
    frame: frame === undefined ? undefined : { complianceUmPerKn: frame, relativeU: 0 },
  };
}

/** The rig that a file was recorded on. Its schema is slow to load, so that is done only if there is one. */
export async function rigOf(flags: SpecimenFlags): Promise<{ rig?: Rig; assumed: Warning[] }> {
  const { mounting, frame } = mountingOf(flags);
  const rig =
    flags.rig === undefined ? undefined : (await import("../rig/rig-file.ts")).readRigFile(flags.rig);
  if (flags.specimen === undefined) return { rig, assumed: [] };
  const { mountedOn } = await import("../results/sources/mounted-specimen.ts");
  return mountedOn(rig, { catalogue: flags.specimen, ...mounting }, { frame, wording: AS_FLAGS });
}
