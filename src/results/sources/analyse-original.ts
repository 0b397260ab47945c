// A session that was made from a file is analysed as that file is, from its original bytes.
import { createHash } from "node:crypto";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { conversionOf, convert } from "../../acquisition/calibration.ts";
import { phrase } from "../../core/phrase.ts";
import { RigError } from "../../core/rig-error.ts";
import { aboutFile, parseTable, readBytes } from "../../formats/read-table.ts";
import type { Table } from "../../formats/table/table.ts";
import { named } from "../../pipeline/channels/source.ts";
import { bareRig, type Rig, type RigChannel } from "../../rig/rig-schema.ts";
import type { Reading } from "../../storage/original.ts";
import { FILES } from "../../storage/session-layout.ts";
import type { Revision, Session } from "../../storage/session-types.ts";
import { restated, type Analysis } from "../analysis.ts";
import { analyseCaptured } from "./analyse-file.ts";
import { tableCapture, type AnalyseOptions } from "./file-capture.ts";

/** A revision of such a session, or one that is about to be made. */
export type ReadAs = Pick<Revision, "rig"> & { reading: Reading };

export const sha256Of = (bytes: Uint8Array) => createHash("sha256").update(bytes).digest("hex");

export async function originalBytes({ dir, manifest }: Session): Promise<Buffer> {
  const path = join(dir, FILES.original);
  const bytes = await readBytes(path);
  if (sha256Of(bytes) === manifest.original?.sha256) return bytes;
  throw new RigError(
    "session-damaged",
    phrase`${{ path }} is not the file that was imported: its SHA-256 differs. Restore it from a copy.`,
  );
}

/** The channels that were corrected since the file was read this way, by the number of their column. */
async function correctionsOf(session: Session, { rig, reading }: ReadAs): Promise<Map<number, RigChannel>> {
  const first = (await session.revisions()).find((other) => other.reading?.journal === reading.journal);
  const isCorrected = (channel: RigChannel, index: number) =>
    !isDeepStrictEqual(JSON.parse(JSON.stringify(channel)), first?.rig.channels[index]);
  return new Map(
    rig.channels.flatMap((channel, index) =>
      isCorrected(channel, index) ? [[reading.columns[index], channel] as const] : [],
    ),
  );
}

function correctedTable(table: Table, corrections: Map<number, RigChannel>): Table {
  const columns = table.columns.map((column) => {
    const channel = corrections.get(column.number);
    if (!channel) return column;
    const [conversion, zero] = [conversionOf(channel), channel.calibration?.zero ?? 0];
    const values = column.values.map((value) => convert(conversion, value - zero));
    return { ...column, name: channel.name, unit: channel.unit, values };
  });
  return { ...table, columns };
}

/** A rig gives a file's columns their uncertainties and delays. A channel that it did not have claims no role. */
function correctedRig(rig: Rig, corrected: RigChannel[]): Rig {
  const own = rig.channels.map((channel) => {
    const { calibration, delayMs, delayUMs } = named(corrected, channel.name) ?? channel;
    return { ...channel, calibration, delayMs, delayUMs };
  });
  const added = corrected.filter(({ name }) => !named(rig.channels, name));
  return { ...rig, channels: [...own, ...added.map((channel) => ({ ...channel, role: "other" as const }))] };
}

/** The rig that the file is analysed with. The session's own is that of its journal. */
export async function rigOfOriginal(session: Session, readAs: ReadAs): Promise<Rig> {
  const corrected = [...(await correctionsOf(session, readAs)).values()];
  return correctedRig(readAs.reading.choices.rig ?? bareRig(readAs.rig.name), corrected);
}

/** What `analyseFile` gives with the choices that were confirmed, and any corrections. Those in `asked` replace them. */
export async function analyseOriginal(
  path: string,
  session: Session,
  readAs: ReadAs,
  asked: AnalyseOptions = {},
): Promise<Analysis> {
  const { rig: sessionRig, reading } = readAs;
  const corrections = await correctionsOf(session, readAs);
  const choices: AnalyseOptions = { ...reading.choices };
  if (corrections.size > 0) {
    // A correction may change a channel's unit, which the units that were given for the file must not undo.
    const unitOf = (index: number, given?: string) => given && sessionRig.channels[index]?.unit;
    choices.signalUnit = unitOf(0, choices.signalUnit);
    choices.forceUnit = unitOf(1, choices.forceUnit);
  }
  if (asked.rig) choices.assumed = undefined;
  const given = Object.entries(asked).filter(([, value]) => value !== undefined);
  const options: AnalyseOptions = { ...choices, ...Object.fromEntries(given) };
  if (corrections.size > 0)
    options.rig = correctedRig(options.rig ?? bareRig(sessionRig.name), [...corrections.values()]);
  const bytes = await originalBytes(session);
  return aboutFile(path, async () => {
    const table = correctedTable(await parseTable(bytes, options), corrections);
    return restated(analyseCaptured(path, tableCapture(table, options), options), options.referenceAmplitude);
  });
}
