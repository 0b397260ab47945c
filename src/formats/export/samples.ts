import { csvRow, type CsvDialect } from "../../core/csv-text.ts";
import { formatNumber } from "../../core/number-text.ts";
import { phrase, setting } from "../../core/phrase.ts";
import type { Channel, Recording } from "../../core/recording.ts";
import { RigError } from "../../core/rig-error.ts";
import { SIMULATED_MARK } from "../text/headings.ts";

export type Batches = AsyncIterable<Recording> | Iterable<Recording>;

/** Long enough to write efficiently, and short enough to be freed young. */
const PART_LENGTH = 32_768;

const headingOf = ({ name, unit }: Pick<Channel, "name" | "unit">) => (unit ? `${name} (${unit})` : name);

/** Without it a European Excel takes UTF-8 for its own code page. */
export const csvStart = (dialect: CsvDialect) => (dialect === "semicolon" ? "\uFEFF" : "");

/** The batches that hold samples. A table has one set of columns, so they must all have the first one's channels. */
export async function* likeBatches(batches: Batches): AsyncIterable<Recording> {
  let first: Channel[] | undefined;
  for await (const batch of batches) {
    if (batch.timeS.length === 0) continue;
    const expected = (first ??= batch.channels);
    if (
      batch.channels.length !== expected.length ||
      batch.channels.some(({ name }, i) => name !== expected[i].name)
    ) {
      const atS = Number(formatNumber(batch.timeS[0], 12));
      throw new RigError(
        "channels-change",
        phrase`The channels change at ${atS} s. Export the parts with ${setting("toS", atS)} and ${setting("fromS", atS)}.`,
      );
    }
    yield batch;
  }
  if (!first)
    throw new RigError(
      "no-samples",
      phrase`There are no samples to export. Check the session, and ${setting("fromS")} and ${setting("toS")}.`,
    );
}

async function* textParts(
  batches: Batches,
  opening: (first: Recording) => string,
  rowText: (row: number[], isFirst: boolean) => string,
): AsyncIterable<string> {
  let part = "";
  let rows = 0;
  for await (const batch of likeBatches(batches)) {
    if (rows === 0) part = opening(batch);
    const columns = [batch.timeS, ...batch.channels.map(({ values }) => values)];
    const row = columns.map(() => NaN);
    for (let i = 0; i < batch.timeS.length; i++) {
      for (let column = 0; column < columns.length; column++) row[column] = columns[column][i];
      part += rowText(row, rows++ === 0);
      if (part.length < PART_LENGTH) continue;
      yield part;
      part = "";
    }
  }
  yield part;
}

/** One header row, then time and the channels, each number to its last digit. Lost samples show as a step in time. */
export function samplesCsv(batches: Batches, dialect: CsvDialect = "comma"): AsyncIterable<string> {
  const header = ({ channels, simulated }: Recording) =>
    csvStart(dialect) +
    csvRow([`time (s)${simulated ? ` ${SIMULATED_MARK}` : ""}`, ...channels.map(headingOf)], dialect);
  return textParts(batches, header, (row) => csvRow(row, dialect));
}

/** `samples` holds one array a row, in the order of `columns`, with null for a missing value. `about` goes beside it. */
export async function* samplesJson(batches: Batches, about: object = {}): AsyncIterable<string> {
  const opening = ({ channels, simulated }: Recording) => {
    const columns = [{ name: "time", unit: "s" }, ...channels.map(({ name, unit }) => ({ name, unit }))];
    return `${JSON.stringify({ version: 1, ...about, simulated, columns }).slice(0, -1)},"samples":[`;
  };
  yield* textParts(batches, opening, (row, isFirst) => `${isFirst ? "" : ","}\n${JSON.stringify(row)}`);
  yield "\n]}\n";
}
