import type { DensityOptions } from "../../analysis/density/analyse-spectra.ts";
import { aboutFile, readTable } from "../../formats/read-table.ts";
import { latestRig } from "../../pipeline/session-samples.ts";
import { isSession, openSession } from "../../storage/session-reader.ts";
import { sessionColumns } from "../sources/analyse-session.ts";
import type { FileOptions } from "../sources/file-capture.ts";
import { sessionChannels, tableChannels } from "./channel-captures.ts";
import { spectraOf, type ChannelCaptures, type Spectra } from "./spectra.ts";

export async function readChannels(path: string, options: FileOptions): Promise<ChannelCaptures> {
  if (!isSession(path)) {
    const table = await readTable(path, options);
    return aboutFile(path, () => tableChannels(table, options));
  }
  const session = await openSession(path);
  const rig = options.rig ?? (await latestRig(session));
  return aboutFile(path, async () =>
    sessionChannels(await sessionColumns(session, rig, options), rig, options),
  );
}

/** The averaged density of each channel of a file or a session, or of those that `signal` names. */
export async function readSpectra(
  path: string,
  options: FileOptions & DensityOptions = {},
): Promise<Spectra> {
  const channels = await readChannels(path, options);
  return aboutFile(path, () => spectraOf(path, channels, options));
}
