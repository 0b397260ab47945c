import type { Chart } from "../../charts/chart.ts";
import { minMaxIndices } from "../../core/decimate.ts";
import { withUnit } from "../../core/label-text.ts";
import { RigError } from "../../core/rig-error.ts";
import type { Document } from "../../documents/document.ts";
import { ROLES, signalOf, type Capture } from "../../kinds/capture.ts";
import { isSession } from "../../storage/session-reader.ts";
import { fileCapture, type FileOptions } from "../sources/file-capture.ts";
import { densityChart } from "./present.ts";
import { readChannels } from "./read-spectra.ts";
import { spectraOf } from "./spectra.ts";

const LINE_POINTS = 2400;
const MAX_CHANNELS = 3;

/** What a RigError stands in the way of is left out. */
async function unlessRefused<Result>(work: () => Result | Promise<Result>): Promise<Result | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof RigError) return undefined;
    throw error;
  }
}

/** The channels that the analysis chose, or else the source's own. A load test's rows may have no times. */
async function refusedSignals(
  path: string,
  options: FileOptions,
): Promise<{ captures: Capture[]; isTimed: boolean } | undefined> {
  const chosen = isSession(path) ? undefined : await unlessRefused(() => fileCapture(path, options));
  const numbers = [chosen?.columns.signal, chosen?.columns.force].flatMap((column) =>
    column ? String(column.number) : [],
  );
  const timed = await unlessRefused(() =>
    readChannels(path, { ...options, signal: chosen ? numbers : options.signal }),
  );
  if (timed) return { captures: timed.captures.slice(0, MAX_CHANNELS), isTimed: true };
  if (!chosen) return undefined;
  const { timeS, simulated } = chosen.capture;
  const channels = ROLES.flatMap((role) => chosen.capture[role] ?? []);
  return { captures: channels.map((vibration) => ({ timeS, simulated, vibration })), isTimed: false };
}

function traceChart(capture: Capture, isTimed: boolean): Chart {
  const { name = "", unit, values = [] } = signalOf(capture) ?? {};
  const shown = minMaxIndices(values, LINE_POINTS);
  return {
    title: `Recording of ${name}`,
    x: { label: isTimed ? "Time, s" : "Row" },
    y: { label: withUnit(name, unit) },
    series: [
      {
        label: "",
        style: "line",
        colour: 0,
        x: shown.map((row) => capture.timeS[row]),
        y: shown.map((row) => values[row]),
      },
    ],
    simulated: capture.simulated,
  };
}

/** The signals of a source that gave no result, each beside its spectrum. Undefined where it cannot even be read. */
export async function refusalPicture(
  path: string,
  options: FileOptions,
  reason: string,
): Promise<Document | undefined> {
  const found = await refusedSignals(path, options);
  if (!found) return undefined;
  const charts: Chart[] = [];
  for (const capture of found.captures) {
    const alone = { captures: [capture], assumptions: [], warnings: [] };
    const spectra = found.isTimed ? await unlessRefused(() => spectraOf(path, alone, {})) : undefined;
    charts.push(
      traceChart(capture, found.isTimed),
      ...(spectra ? [densityChart(spectra.channels[0], spectra.simulated)] : []),
    );
  }
  return {
    title: path,
    simulated: charts.some(({ simulated }) => simulated),
    sections: [
      {
        blocks: [
          { kind: "list", title: "No result", items: [reason], caution: true },
          { kind: "charts", charts },
        ],
      },
    ],
  };
}
