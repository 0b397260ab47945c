import { relative, sep } from "node:path";
import { importSession } from "../../storage/import-session.ts";

export interface Imported {
  /** Its folder within the data folder, with forward slashes. */
  name: string;
  /** It was in the data folder already, and has not been changed. */
  wasHere: boolean;
}

export async function importIntoCatalogue(dataDir: string, file: string): Promise<Imported> {
  const { dir, wasHere } = await importSession(file, dataDir);
  return { name: relative(dataDir, dir).replaceAll(sep, "/"), wasHere };
}
