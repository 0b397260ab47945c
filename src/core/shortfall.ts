import { counted } from "./number-text.ts";

/** How far the database is from the disk. */
export interface Shortfall {
  /** Results, notes, exclusions and inclusions on disk that the database does not have yet. */
  backlog: number;
  /** How many of those are notes, exclusions and inclusions. */
  unsentAnnotations?: number;
  /** Points that the database refused, which are set aside with the reason. */
  rejected: number;
  /** Why each session that was passed over could not be read. */
  unreadable?: string[];
  /** Why it is not known whether the database still holds what it acknowledged. */
  unchecked?: string;
}

export function isUpToDate({ backlog, rejected, unreadable = [], unchecked }: Shortfall): boolean {
  return backlog === 0 && rejected === 0 && unreadable.length === 0 && unchecked === undefined;
}

/** Such as "2 results and 1 note or exclusion". */
export function backlogText({ backlog, unsentAnnotations = 0 }: Shortfall): string {
  const results = backlog - unsentAnnotations;
  const annotations = counted(unsentAnnotations, "note or exclusion", "notes or exclusions");
  if (unsentAnnotations === 0) return counted(results, "result");
  return results === 0 ? annotations : `${counted(results, "result")} and ${annotations}`;
}
