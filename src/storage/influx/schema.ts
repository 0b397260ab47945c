// What is written to InfluxDB, as docs/influxdb.md lists it. Tags and times depend only on what is on the disk and never
// change, so what is sent again is stored once. What can change (an exclusion, a note) is a field, and since InfluxDB 3
// may keep either version of a point, each change is also a point of its own.
import { createHash } from "node:crypto";
import { identified, type Identification } from "../../core/identification.ts";
import { scaled } from "../../core/measured.ts";
import type { Recording } from "../../core/recording.ts";
import { unitOfQuantity, type Quantity } from "../../kinds/quantity.ts";
import { factorTo, RIG_UNITS, type Finding } from "../../kinds/run.ts";
import { quantitiesOf, traitsOf, warningsOf } from "../../runs/figures.ts";
import { ownerOf, testOf, type RunResult } from "../../runs/kinds.ts";
import { calibrationKey } from "../calibration-key.ts";
import type { DatedAnnotation, HealthEntry, Manifest, Revision } from "../session-types.ts";
import { pointLine, quoted, seriesKey, type Fields, type Tags } from "./line-protocol.ts";
import { packResult } from "./packed-result.ts";

export const SCHEMA_VERSION = "1";

/** The InfluxQL condition for the points that this version writes. */
export const OF_THIS_SCHEMA = `"schema" = '${SCHEMA_VERSION}'`;

/** The InfluxQL condition for a session's points, or for those of one of its revisions. */
export function ofSession(id: string, revision?: number): string {
  const condition = `${OF_THIS_SCHEMA} AND "session" = ${quoted(id)}`;
  return revision === undefined ? condition : `${condition} AND "revision" = '${revision}'`;
}

export const MEASUREMENT = {
  session: "rigscope_session",
  run: "rigscope_run",
  result: "rigscope_result",
  annotation: "rigscope_annotation",
  link: "rigscope_link",
  waveform: "rigscope_waveform",
} as const;

/** One revision of one session. */
export interface Source {
  manifest: Manifest;
  revision: Revision;
  superseded: boolean;
  /** What people have said of the session as a whole, in any copy. */
  standing?: Standing;
  /** The name of every factor that it has had. */
  factorNames?: string[];
}

/** What people have said of a run, or of a session. */
export interface Standing {
  excludedBecause?: string;
  /** When it was last excluded, included or identified, in milliseconds since 1970. */
  decidedMs?: number;
  /** Of a session: its serial number and factors, where they were corrected. */
  identification?: Identification;
  notes: string[];
}

/** What annotations of one run, oldest first, come to. */
export function standingFrom(annotations: DatedAnnotation[]): Standing {
  const decision = annotations.findLast(({ kind }) => kind !== "note");
  return {
    notes: annotations.flatMap((entry) => (entry.kind === "note" ? entry.text : [])),
    excludedBecause: decision?.kind === "exclude" ? decision.reason : undefined,
    decidedMs: decision && Date.parse(decision.at),
    ...(decision?.kind === "identify" && { identification: identified(decision) }),
  };
}

function sessionTags({ id, host, simulated, replayOf, rig }: Manifest, { specimen } = rig): Tags {
  const replay = replayOf !== undefined;
  return {
    schema: SCHEMA_VERSION,
    host,
    rig: rig.name,
    session: id,
    specimen: specimen?.name,
    simulated,
    replay,
  };
}

function revisionTags({ manifest, revision }: Source): Tags {
  return { ...sessionTags(manifest, revision.rig), revision: revision.revision };
}

const startNs = ({ startedAt }: Manifest) => BigInt(Date.parse(startedAt)) * 1_000_000n;
const afterMs = (timeNs: bigint, ms: number) => timeNs + BigInt(Math.round(ms)) * 1_000_000n;

const identificationOf = ({ manifest, standing }: Source) => standing?.identification ?? identified(manifest);

/** They can be corrected, so they are fields. A field cannot be taken away, so one that no longer holds is emptied. */
function identificationFields(source: Source): Fields {
  const { serial, factors = {} } = identificationOf(source);
  const values = new Map([
    ...(source.factorNames ?? []).map((name) => [name, ""] as const),
    ...Object.entries(factors),
  ]);
  return {
    serial: serial ?? (source.standing?.identification && ""),
    ...Object.fromEntries([...values].map(([name, value]) => [`factor_${name}`, value])),
  };
}

export function sessionLine(source: Source, folder: string): string {
  const { manifest, revision, superseded, standing } = source;
  const identification = JSON.stringify(identificationOf(source));
  const fields = {
    folder,
    superseded,
    operator: manifest.operator,
    replay_of: manifest.replayOf,
    original_json: manifest.original && JSON.stringify(manifest.original),
    reason: revision.reason,
    software_version: revision.softwareVersion,
    calibration: calibrationKey(manifest.host, revision.rig),
    specimen_json: JSON.stringify(revision.rig.specimen),
    channels_json: JSON.stringify(
      revision.rig.channels.map(({ name, unit, calibration }) => ({ name, unit, calibration })),
    ),
    notes_json: JSON.stringify(standing?.notes ?? []),
    ...identificationFields(source),
    identification_json: identification === "{}" && !standing?.identification ? undefined : identification,
    decided_ms: standing?.decidedMs,
  };
  return pointLine(MEASUREMENT.session, revisionTags(source), fields, startNs(manifest));
}

/** The same in every copy of the session, and different for every annotation. */
export function entryOf(annotation: DatedAnnotation): string {
  const content = JSON.stringify([annotation.at, annotation.run, standingFrom([annotation])]);
  return createHash("sha256").update(content).digest("hex").slice(0, 16);
}

/** It lies at the session's start, so that the session's own time bounds find it, however late it was made. */
export function annotationLine(source: Source, annotation: DatedAnnotation): string {
  const { excludedBecause, decidedMs, notes, identification } = standingFrom([annotation]);
  const tags = { ...revisionTags(source), run: annotation.run, entry: entryOf(annotation) };
  const fields = {
    excluded_because: excludedBecause ?? "",
    decided_ms: decidedMs,
    notes_json: JSON.stringify(notes),
    identification_json: identification && JSON.stringify(identification),
  };
  return pointLine(MEASUREMENT.annotation, tags, fields, startNs(source.manifest));
}

/** A load test of an imported file is brought to the rig's units. A figure whose unit is unknown is left out. */
function figureFields(result: RunResult, isWanted: (quantity: Quantity<Finding>) => boolean): Fields {
  const quantities = quantitiesOf(result).filter(isWanted);
  return Object.fromEntries(
    quantities.flatMap((quantity) => {
      const [figure, factor] = [quantity.of(result), factorTo(unitOfQuantity(quantity, RIG_UNITS), result)];
      return quantity.names.influx ? [[quantity.names.influx, figure && scaled(figure, factor)]] : [];
    }),
  );
}

function runFields(result: RunResult): Fields {
  return {
    start_s: result.startS,
    end_s: result.endS,
    repeat_because: result.repeatBecause,
    warnings: warningsOf(result)
      .map(({ code }) => code)
      .join(","),
    unit: result.units ? RIG_UNITS.force : result.trace.unit,
    ...figureFields(result, () => true),
    ...Object.fromEntries(traitsOf(result).map(({ names, code }) => [names.influx, code])),
  };
}

/** The run's own line comes last, so that where it is found, its points are there too. */
export function resultLines(
  source: Source,
  result: RunResult,
  { excludedBecause, decidedMs, notes }: Standing,
): string[] {
  const { manifest, superseded } = source;
  const simulated = manifest.simulated || result.simulated;
  const tags = { ...revisionTags(source), simulated, run: result.run, test: result.test };
  const timeNs = afterMs(startNs(manifest), result.startS * 1000);
  const everyLine = {
    kept: !superseded && excludedBecause === undefined,
    good: result.repeatBecause === undefined,
    set_point_n: result.setPointN,
    serial: identificationFields(source).serial,
    ...figureFields(result, ({ isOnEveryPoint = false }) => isOnEveryPoint),
  };
  // Entries of a list are a millisecond apart, the finest time that every server keeps.
  const listed = (measurement: string, entries: Fields[], kind?: string) =>
    entries.map((fields, index) =>
      pointLine(measurement, { ...tags, kind }, { ...everyLine, ...fields }, afterMs(timeNs, index)),
    );
  const ofRun = {
    ...runFields(result),
    superseded,
    operator: manifest.operator,
    ...identificationFields(source),
    excluded_because: excludedBecause ?? "",
    decided_ms: decidedMs,
    notes_json: JSON.stringify(notes),
  };
  const lists = ownerOf(result)?.pointLists?.(result) ?? testOf(result).pointLists?.(result) ?? [];
  return [
    ...lists.flatMap(({ measurement, points, kind }) => listed(`rigscope_${measurement}`, points, kind)),
    ...listed(
      MEASUREMENT.result,
      packResult(result).map((packed) => ({ packed })),
    ),
    ...listed(MEASUREMENT.run, [ofRun]),
  ];
}

export function healthLine(manifest: Manifest, { hostMs, health }: HealthEntry): string {
  const fields = {
    samples: health.samples,
    missing_samples: health.missingSamples,
    gaps: health.gaps,
    skipped_lines: health.skippedLines,
    skipped_bytes: health.skippedBytes,
    bad_crc_lines: health.badCrcLines,
    reconnects: health.reconnects,
    measured_rate_hz: health.measuredRateHz,
  };
  return pointLine(MEASUREMENT.link, sessionTags(manifest), fields, afterMs(startNs(manifest), hostMs));
}

export function waveformLines(source: Source, { timeS, channels }: Recording): string[] {
  const zeroNs = startNs(source.manifest);
  const timesNs = Array.from(timeS, (seconds) => zeroNs + BigInt(Math.round(seconds * 1e9)));
  return channels.flatMap(({ name, unit, values }) => {
    const key = seriesKey(MEASUREMENT.waveform, { ...revisionTags(source), channel: name, unit });
    return timesNs.flatMap((timeNs, i) =>
      Number.isFinite(values[i]) ? `${key} value=${values[i]} ${timeNs}` : [],
    );
  });
}
