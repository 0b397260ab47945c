import { relative, sep } from "node:path";
import type { CsvDialect } from "../../core/csv-text.ts";
import { parseYaml } from "../../core/yaml-text.ts";
import { profilesText, type ProfileFormat } from "../../formats/gear-profiles.ts";
import { CALCULATIONS, withSessionPaths, type CalculationName } from "../../gearbox/calculations.ts";
import { descriptionSchema } from "../../gearbox/description.ts";
import type { Sheet } from "../../gearbox/sheet.ts";
import { kindOf } from "../../runs/kinds.ts";
import { isBearing } from "../../specimens/bearing/bearing.ts";
import { listSessions } from "../../storage/session-list.ts";
import { dataPath } from "../requests/data-path.ts";
import { AS_FIELDS } from "../requests/wording.ts";

export { readExamples } from "../../gearbox/examples.ts";

export interface BearingSession {
  /** Its path within the data folder. */
  name: string;
  specimen: string;
  /** Its film, if it has one. */
  variant?: string;
  startedAt: string;
  simulated: boolean;
}

/** The sessions that can give a support's stiffness, newest first. */
export async function bearingSessions(dataDir: string): Promise<BearingSession[]> {
  const sessions = await listSessions(dataDir);
  return sessions
    .filter(({ manifest }) => isBearing(manifest.rig.specimen))
    .map(({ dir, manifest: { rig, startedAt, simulated } }) => ({
      name: relative(dataDir, dir).replaceAll(sep, "/"),
      specimen: rig.specimen?.name ?? rig.name,
      variant: rig.specimen && kindOf(rig.specimen).settings?.variant?.(rig.specimen),
      startedAt,
      simulated,
    }));
}

const parse = (text: string) => parseYaml(text, descriptionSchema, "The description", AS_FIELDS);

export async function sheetOf(calculation: CalculationName, text: string, dataDir: string): Promise<Sheet> {
  const description = withSessionPaths(parse(text), (name) => dataPath(dataDir, name));
  return (await CALCULATIONS[calculation](description)).sheet;
}

export function profilesOf(
  calculation: "pair" | "synthesis",
  text: string,
  format: ProfileFormat,
  dialect: CsvDialect,
): string {
  return profilesText(CALCULATIONS[calculation](parse(text)).outlines?.() ?? [], format, { dialect });
}
