import { timeUnitOf } from "../../core/vocabulary.ts";
import { arrayTable } from "../arrays/array-table.ts";
import { vectorOf, type Variable } from "../arrays/variables.ts";
import { checkColumnCount, checkValueCount } from "../table/limits.ts";
import { cutShort, type Table } from "../table/table.ts";
import { unitIn } from "../text/headings.ts";
import { segmentTimes, type SegmentStart } from "../time/segment-times.ts";
import { SECONDS_PER } from "../time/time-unit.ts";
import { damaged, valueReader, type Properties, type RawIndex, type TdmsObject } from "./metadata.ts";
import { scalesOf } from "./scales.ts";
import { walkSegments } from "./segments.ts";

/** A start time that is noted takes the memory of so many values. */
const VALUES_PER_START = 16;

interface Channel {
  path: string;
  index: RawIndex;
  count: number;
  /** Where a waveform's start time was stated anew. */
  starts: SegmentStart[];
  properties: Properties;
}

/** "/'Run 1'/'Load'" as "Run 1.Load". */
const nameOf = (path: string) =>
  [...path.matchAll(/'((?:[^']|'')*)'/g)].map(([, part]) => part.replaceAll("''", "'")).join(".");

/** The first pass counts, so that nothing is set aside for a file over the limits. */
function survey(bytes: Buffer) {
  const channels = new Map<string, Channel>();
  let total = 0;
  const walked = walkSegments(bytes, ({ object: { path, properties }, index, count }) => {
    const channel = channels.get(path) ?? { path, index, count: 0, starts: [], properties };
    checkColumnCount(channels.set(path, channel).size);
    checkValueCount((total += count));
    const startS =
      Number(properties.get("wf_start_time") ?? 0) + Number(properties.get("wf_start_offset") ?? 0);
    if (!Object.is(startS, channel.starts.at(-1)?.startS)) {
      channel.starts.push({ row: channel.count, startS });
      total += VALUES_PER_START;
    }
    channel.count += count;
  });
  return { ...walked, channels: [...channels.values()] };
}

/** LabVIEW writes a step of 1 where the program gave it none. */
function stepOf({ properties }: Channel): number | undefined {
  const step = Number(properties.get("wf_increment"));
  const unit = timeUnitOf(String(properties.get("wf_xunit_string"))) ?? "s";
  return step > 0 && step < Infinity && (step !== 1 || unit !== "s") ? step * SECONDS_PER[unit] : undefined;
}

/** Channels of one group with the same step that start together share their times, though one may end early. */
function sharedTimes(
  channels: Channel[],
  isCutShort: boolean,
): Map<Channel, { rows: number; timeS?: Float64Array }> {
  const sets: Channel[][] = [];
  const groupOf = ({ path }: Channel) => path.slice(0, path.lastIndexOf("/'"));
  for (const channel of channels) {
    const stepS = stepOf(channel);
    const set = sets.find(([first]) => {
      if (stepOf(first) !== stepS) return false;
      const isSibling = groupOf(first) === groupOf(channel);
      if (stepS === undefined) return isSibling && isCutShort && first.index.count === channel.index.count;
      const startsTogether = Math.abs(first.starts[0].startS - channel.starts[0].startS) < stepS;
      return (
        startsTogether &&
        (isSibling || first.count === channel.count) &&
        first.starts.length === channel.starts.length
      );
    });
    if (set) set.push(channel);
    else sets.push([channel]);
  }
  const longest = (set: Channel[]) => set.reduce((best, other) => (other.count > best.count ? other : best));
  checkValueCount(sets.reduce((sum, set) => sum + set.length * longest(set).count, 0));
  return new Map(
    sets.flatMap((set) => {
      const { count: rows, starts } = longest(set);
      const stepS = stepOf(set[0]);
      const shared = { rows, timeS: stepS === undefined ? undefined : segmentTimes(rows, stepS, starts) };
      return set.map((channel) => [channel, shared] as const);
    }),
  );
}

function readValues(
  bytes: Buffer,
  lengths: [path: string, rows: number][],
): Map<string, { values: Float64Array }> {
  const stores = new Map(
    lengths.map(([path, rows]) => [path, { values: new Float64Array(rows).fill(NaN), filled: 0 }]),
  );
  const readers = new Map<string, ReturnType<typeof valueReader>>();
  walkSegments(bytes, ({ object, index: { type, daqmx }, first, stride, count, isLittleEndian }) => {
    const key = isLittleEndian ? type : `>${type}`;
    const read = readers.get(key) ?? readers.set(key, valueReader(bytes, type, isLittleEndian)).get(key);
    const store = stores.get(object.path);
    if (!read || !store) return;
    const bit = daqmx?.bit;
    for (let i = 0; i < count; i++) {
      const value = read(first + i * stride);
      store.values[store.filled++] =
        bit !== undefined ? (value >> bit) & 1 : Number.isFinite(value) ? value : NaN;
    }
  });
  return stores;
}

/** Scales the values in place, by the channel's own scales or else its group's or the file's. Says why if it cannot be used. */
function scaleOrFault(
  { path, index, properties }: Channel,
  values: Float64Array,
  objects: Map<string, TdmsObject>,
) {
  if (index.type.startsWith("c")) return "complex";
  if (/^freq|^hz$/i.test(String(properties.get("wf_xname") ?? properties.get("wf_xunit_string"))))
    return "a spectrum";
  if (index.daqmx?.hasOneScaler === false) return "made of several DAQmx readings";
  const owners = [path, path.slice(0, path.lastIndexOf("/'")), "/"].flatMap(
    (owner) => objects.get(owner)?.properties ?? [],
  );
  const owner = owners.find((own) => [...own.keys()].some((name) => /^NI_Scal/.test(name)));
  const scales = owner ? scalesOf(owner) : [];
  if ("unknown" in scales) return `raw, with a scale of type ${scales.unknown} that rigscope cannot apply`;
  for (const scale of scales) for (let i = 0; i < values.length; i++) values[i] = scale(values[i]);
  return undefined;
}

/** Programs that write no waveforms often note the rate as a property. */
function ownProperties({ path, properties }: TdmsObject): Variable[] {
  const owner = nameOf(path);
  return [...properties].flatMap(([name, value]) =>
    /^(wf|NI)_/.test(name) ? [] : { name: owner ? `${owner}.${name}` : name, text: String(value) },
  );
}

/** The channels of every group of an NI TDMS file. */
export function readTdms(bytes: Buffer): Table {
  const { channels, objects, isCutShort } = survey(bytes);
  if (isCutShort && channels.length === 0) throw damaged();
  const times = sharedTimes(channels, isCutShort);
  const stores = readValues(
    bytes,
    [...times].map(([{ path }, { rows }]) => [path, rows]),
  );
  const variables = channels.map((channel): Variable => {
    const { path, index, properties } = channel;
    const values = stores.get(path)?.values ?? new Float64Array();
    const name = nameOf(path);
    const kind = scaleOrFault(channel, values, objects);
    if (kind) return { name, kind };
    const unit = unitIn(String(properties.get("unit_string") ?? properties.get("NI_UnitDescription") ?? ""));
    const isClock = index.type === "t16" || undefined;
    return {
      ...vectorOf(name, values),
      unit,
      isClock,
      timeS: isClock ? undefined : times.get(channel)?.timeS,
    };
  });
  const table = arrayTable([...variables, ...[...objects.values()].flatMap(ownProperties)], {
    name: "a TDMS file",
    nextStep: "Save the scaled samples against time.",
  });
  const statedStartS = channels.at(0)?.starts.at(0)?.startS;
  return {
    ...table,
    statedStartS,
    warnings: isCutShort ? [cutShort("What was written up to there is read.")] : [],
  };
}
