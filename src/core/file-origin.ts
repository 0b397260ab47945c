/** Where the date of another instrument's file can come from, the best first. */
export const DATED_BY = {
  user: "as it was given",
  content: "as the file states it",
  modification: "by when the file was last changed",
};

export interface FileDate {
  /** ISO 8601, UTC. */
  date: string;
  datedBy: keyof typeof DATED_BY;
}

/** A file by its bytes, and the stretch of it that was analysed. An end that cuts nothing off may be left out. */
export interface FilePart {
  name: string;
  sha256: string;
  fromS?: number;
  toS?: number;
}

export function windowText({ fromS, toS }: FilePart): string {
  if ((fromS ?? toS) === undefined) return "All of it";
  return `From ${fromS ?? 0} s to ${toS === undefined ? "the end" : `${toS} s`}`;
}
