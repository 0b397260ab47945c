import { relative, sep } from "node:path";
import type { CsvDialect } from "../core/csv-text.ts";
import { profilesText, type ProfileFormat } from "../formats/gear-profiles.ts";
import { isBearing } from "../specimens/bearing/bearing.ts";
import { listSessions } from "../storage/session-list.ts";
import { CALCULATIONS, type CalculationName } from "./calculations.ts";
import type { Description } from "./description.ts";
import type { Sheet } from "./sheet.ts";

export interface BearingSession {
  /** Its path within the data folder. */
  name: string;
  specimen: string;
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
      startedAt,
      simulated,
    }));
}

export async function sheetOf(calculation: CalculationName, description: Description): Promise<Sheet> {
  return (await CALCULATIONS[calculation](description)).sheet;
}

export function profilesOf(
  calculation: "pair" | "synthesis",
  description: Description,
  format: ProfileFormat,
  dialect: CsvDialect,
): string {
  return profilesText(CALCULATIONS[calculation](description).outlines?.() ?? [], format, { dialect });
}
