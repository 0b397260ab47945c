import { bytesText, timeLeftText } from "../core/amount-text.ts";
import { localTimeText } from "../core/label-text.ts";
import { phrase } from "../core/phrase.ts";
import { codeOf, RigError } from "../core/rig-error.ts";
import type { Warning } from "../core/warning.ts";
import type { Rig } from "../rig/rig-schema.ts";
import type { DiskStatus } from "./disk-watch.ts";

/** Long enough that a bench which is left on a Friday warns before the weekend. */
const NOTICE_S = 3 * 86_400;
const BRIEF_NOTICE_S = 600;

/** The path of a full disk's last file tells a technician nothing. */
export function notRecording(failure: RigError, code = failure.code): RigError {
  const why =
    codeOf(failure.cause) === "ENOSPC" ? "The disk is full. Free some space on it." : failure.phrase;
  return new RigError(code, phrase`Nothing is being recorded. ${why}`, { cause: failure });
}

export const WAITING_FOR_ROOM: Warning = {
  code: "not-recording",
  message: "No run is caught until the disk takes data again. A new session then begins by itself.",
};

export function resumed(from: Date, to: Date): Warning {
  const [since, until] = [from, to].map((moment) => localTimeText(moment.toISOString()));
  const when = since === until ? `for a moment at ${since}` : `from ${since} to ${until}`;
  return {
    code: "recording-resumed",
    message: `Recording again, in a new session. The disk took nothing ${when}.`,
  };
}

/** A recording that will end by itself, or goes faster than real time, needs less notice. */
export function lowSpace(
  { freeBytes, lastsS }: DiskStatus,
  { keep }: Rig,
  { isBrief = false, limitS = Infinity } = {},
): Warning | undefined {
  if (freeBytes === undefined || lastsS === undefined) return undefined;
  if (lastsS >= Math.min(isBrief ? BRIEF_NOTICE_S : NOTICE_S, limitS)) return undefined;
  const orKeepLess =
    keep === "runs"
      ? ""
      : ', or keep only the samples around runs: under Specimen and limits, or with "keep: runs" in the rig file';
  const message = `The disk will be full in ${timeLeftText(lastsS)}: ${bytesText(freeBytes)} is left. Free some space${orKeepLess}.`;
  return { code: "disk-low", message };
}
