import { relative, sep } from "node:path";
import { importSession, type ImportOutcome } from "../../storage/import-session.ts";
import { reanalyse } from "../sources/reanalyse.ts";

export interface Imported extends Omit<ImportOutcome, "dir"> {
  /** Its folder within the data folder, with forward slashes. */
  name: string;
}

export async function importIntoCatalogue(dataDir: string, file: string): Promise<Imported> {
  const { dir, ...outcome } = await importSession(file, dataDir, reanalyse);
  return { name: relative(dataDir, dir).replaceAll(sep, "/"), ...outcome };
}
