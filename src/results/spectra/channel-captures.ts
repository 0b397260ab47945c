/** Each channel of a file or a session as a capture of its own, by the same way as for an analysis. */
import { phrase, setting, worded } from "../../core/phrase.ts";
import { sortColumns } from "../../formats/read-recording.ts";
import { findColumns, listColumns } from "../../formats/table/find-column.ts";
import type { Column, Table } from "../../formats/table/table.ts";
import { withCircumstances, type Circumstances } from "../../pipeline/captures.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import { TEST_IDS } from "../../runs/kinds.ts";
import { alignedStretch, captureOfRoles, withUnits } from "../sources/column-roles.ts";
import { withDerivedColumns } from "../sources/derived-columns.ts";
import { tableCapture, type FileOptions } from "../sources/file-capture.ts";
import type { ChannelCaptures } from "./spectra.ts";

/** More are taken only where they are named. */
const MAX_UNNAMED = 16;

/** A lone signal, whatever test its rig would run. */
const alone = (options: FileOptions) => ({
  ...options,
  test: TEST_IDS[0],
  force: undefined,
  rig: options.rig && { ...options.rig, specimen: undefined },
});

function chosenColumns(all: Column[], usual: () => Column[], { signal, wording }: FileOptions) {
  if (signal !== undefined)
    return {
      columns: [...new Set([signal].flat().flatMap((names) => findColumns(all, names, "signal")))],
      assumptions: [],
    };
  const columns = usual();
  const others = phrase`These are its first ${MAX_UNNAMED} channels; ${setting("signal")} picks from the rest: ${listColumns(columns.slice(MAX_UNNAMED))}.`;
  return {
    columns: columns.slice(0, MAX_UNNAMED),
    assumptions: columns.length > MAX_UNNAMED ? [worded(others, wording)] : [],
  };
}

/** The measured columns of the first run, and of every other that has times of its own. */
function measuredColumns(table: Table, options: FileOptions): Column[] {
  const first = sortColumns(table, options).measured;
  if (options.time !== undefined) return first;
  const runs = new Set(table.columns.flatMap(({ run, timedBy }) => (run && !timedBy ? run : [])));
  const others = [...runs].flatMap((run) => {
    const columns = table.columns.flatMap((column) => (column.run === run ? { ...column, run: 0 } : []));
    if (columns.length === 1 && !columns[0].timeS) return [];
    const { measured, times } = sortColumns({ ...table, columns }, options);
    return times.length > 0 || columns[0].timeS ? measured : [];
  });
  return [...first, ...others].sort((a, b) => a.number - b.number);
}

export function tableChannels(read: Table, options: FileOptions): ChannelCaptures {
  const { table } = withDerivedColumns(read, options.rig);
  const { columns, assumptions } = chosenColumns(
    table.columns,
    () => measuredColumns(table, options),
    options,
  );
  const captured = columns.map(({ number }) =>
    tableCapture(read, { ...alone(options), signal: String(number) }),
  );
  const said = captured
    .flatMap((each) => each.assumptions)
    .filter((text) => !text.startsWith("The signal is "));
  const restarts = captured.flatMap((each) => each.warnings).find(({ code }) => code === "time-restarts");
  return {
    captures: captured.map(({ capture }) => capture),
    assumptions: [...new Set(said), ...assumptions],
    warnings: restarts ? [restarts] : [],
  };
}

/** `columns` are all of a session's channels over some stretch, as they were read. */
export function sessionChannels(
  {
    timeS,
    columns: all,
    circumstances,
  }: { timeS: Float64Array; columns: Column[]; circumstances: Circumstances },
  rig: Rig,
  options: FileOptions,
): ChannelCaptures {
  const { columns, assumptions } = chosenColumns(all, () => all, options);
  const choices = alone({ ...options, rig });
  const captures = columns.map((signal) => {
    const asRead = captureOfRoles(timeS, withUnits({ signal }, choices), choices);
    return alignedStretch(withCircumstances(asRead, rig, circumstances), all, choices, circumstances);
  });
  return { captures, assumptions, warnings: [] };
}
