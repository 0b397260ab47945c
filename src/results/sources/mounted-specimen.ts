import { phrase, setting, worded, type Phrase, type Wording } from "../../core/phrase.ts";
import type { Warning } from "../../core/warning.ts";
import { parseValue } from "../../core/yaml-text.ts";
import { bareRig, type Rig } from "../../rig/rig-schema.ts";
import { checkSpecimen, specimenSchema, type Mounting } from "../../rig/specimen-schema.ts";
import { BARE_RIG, kindOf } from "../../runs/kinds.ts";
import { RIG_OF_FILES } from "./file-journal.ts";

/**
 * A rig, or else a bare one, with a specimen of the catalogue. The catalogue does not know how that was mounted, so each
 * setting that changes the results and was not given has a warning. Null gives one as none.
 */
export function mountedOn(
  rig: Rig | undefined,
  mounting: Mounting,
  { frame, wording }: { frame?: Rig["frame"]; wording?: Wording } = {},
): { rig: Rig; assumed: Warning[] } {
  const written = Object.entries(mounting).flatMap(([key, value]) =>
    value === undefined ? [] : [[key, value ?? undefined] as const],
  );
  const specimen = parseValue(Object.fromEntries(written), specimenSchema, "The specimen");
  checkSpecimen(specimen);
  // Another kind of specimen may need channels that this rig does not have.
  const kind = rig?.kind === specimen.kind ? rig.kind : BARE_RIG;
  const mounted = { ...(rig ?? bareRig(RIG_OF_FILES)), kind, specimen, frame: frame ?? rig?.frame };
  const given: Mounting = { ...mounting, frame: mounted.frame };
  const isAssumed = (key: string) =>
    given[key] === undefined || (given[key] === null && Reflect.get(specimen, key) !== undefined);
  const assumptions = kindOf(specimen).settings?.assumptions?.(specimen) ?? {};
  const warning = (code: string, message: Phrase) => ({ code, message: worded(message, wording) });
  const assumed = Object.entries(assumptions)
    .filter(([key]) => isAssumed(key))
    .map(([key, message]) => warning(`assumed-${key}`, message));
  if (frame && !("frame" in assumptions))
    assumed.push(warning("option-unused", phrase`${setting("frame")} is not used with a ${specimen.kind}.`));
  return { rig: mounted, assumed };
}
