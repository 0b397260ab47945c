/** The parts of a report that say where the numbers came from. */
import { basename, join } from "node:path";
import { DATED_BY, windowText } from "../../core/file-origin.ts";
import { identificationText, type Identification } from "../../core/identification.ts";
import { counted, formatNumber } from "../../core/number-text.ts";
import { formatPercent } from "../../core/percent-text.ts";
import type { Block, Fact } from "../../documents/document.ts";
import type { Calibration } from "../../rig/rig-schema.ts";
import { kindOf } from "../../runs/kinds.ts";
import type { SharedRecord } from "../../storage/influx/read-back.ts";
import { sha256OfFile } from "../../storage/files.ts";
import type { Original } from "../../storage/original.ts";
import { FILES } from "../../storage/session-layout.ts";
import { summariseSession, type SessionSummary } from "../../storage/session-summary.ts";
import type { Session } from "../../storage/session-types.ts";
import type { Source } from "../sources/read-sources.ts";

const factsBlock = (title: string, facts: Fact[]): Block => ({ kind: "facts", title, facts });

/** "2026-03-31 09:15 UTC". */
export const utcMinute = (iso: string) => `${iso.slice(0, 16).replace("T", " ")} UTC`;

async function hashFact(path: string): Promise<Fact> {
  return ["SHA-256 of the raw data", `${await sha256OfFile(path)} (${basename(path)})`];
}

function linkWords({ health }: SessionSummary): string | undefined {
  if (!health) return undefined;
  const lost =
    health.missingSamples > 0
      ? `${health.missingSamples} missing in ${counted(health.gaps, "gap")}`
      : "none missing";
  return `${health.samples} recorded, ${lost}`;
}

const STATE_WORDS = {
  finished: undefined,
  recording: "Still recording: the results and the hash are of what had arrived",
  interrupted: "Interrupted: the results were worked out again from the raw data",
};

const originalFacts = (original: Original): Fact[] => [
  ["Imported from", `${original.name}, on ${utcMinute(original.importedAt)}`],
  ["Dated", DATED_BY[original.datedBy]],
  ["Window", windowText(original)],
  ["SHA-256 of the raw data", `${original.sha256} (${original.name})`],
];

async function sessionFacts(session: Session): Promise<Fact[]> {
  const { id, startedAt, operator, host, rig, softwareVersion, replayOf, original } = session.manifest;
  const summary = await summariseSession(session);
  const revisions = await session.revisions();
  const correction = revisions.length > 1 ? revisions.at(-1) : undefined;
  const corrections = (await session.annotations()).filter((entry) => entry.kind === "identify");
  const said = (about: Identification) => identificationText(about) || "none";
  return [
    ["Started", utcMinute(startedAt)],
    ["Operator", operator ?? "Not recorded"],
    ["Rig", `${rig.name}, on ${host}`],
    ...corrections.map(({ at, reason, ...then }, index): Fact => [
      `Identification corrected, ${utcMinute(at)}`,
      `From ${said(corrections[index - 1] ?? session.manifest)} to ${said(then)}${reason ? `: ${reason}` : ""}`,
    ]),
    ["Session id", id],
    ["Replay of", replayOf],
    ["State", STATE_WORDS[summary.state]],
    ["Samples", linkWords(summary)],
    [original ? "Imported with" : "Recorded with", `rigscope ${softwareVersion}`],
    [
      "Revision of the results",
      correction &&
        `${correction.revision}, ${utcMinute(correction.createdAt)}, rigscope ${correction.softwareVersion}: ${correction.reason}`,
    ],
    ...(original ? originalFacts(original) : [await hashFact(join(session.dir, FILES.journal))]),
  ];
}

function sharedFacts(shared: SharedRecord): Fact[] {
  const { id, startedAt, operator, rig, host, replayOf, softwareVersion, revision, reason } = shared;
  return [
    ["Started", utcMinute(startedAt)],
    ["Operator", operator ?? "Not recorded"],
    ["Rig", `${rig}, on ${host}`],
    ["Session id", id],
    ["Replay of", replayOf],
    ["Analysed with", softwareVersion && `rigscope ${softwareVersion}`],
    ["Revision of the results", revision > 1 ? `${revision}: ${reason}` : undefined],
    ["Raw data", `On ${host}. These results were read from InfluxDB`],
  ];
}

function specimenBlocks({ specimen, serial, factors = {}, rig }: Source): Block[] {
  const frame = specimen && rig?.frame;
  const facts: Fact[] = [
    ...((specimen && kindOf(specimen).settings?.facts(specimen)) ?? []),
    ["Serial number", serial],
    ...Object.entries(factors),
    ["Frame's give, taken out", frame && `${frame.complianceUmPerKn} µm/kN`],
  ];
  return facts.some(([, value]) => value) ? [factsBlock("Specimen", facts)] : [];
}

function sensitivityWords(calibration: Calibration, unit = "units"): string {
  if (calibration.type === "linear") return `${formatNumber(calibration.unitsPerCount, 6)} ${unit} a count`;
  const { bridge, gaugeFactor, excitationV, gain, voltsPerCount, newtonsPerStrain } = calibration;
  const link = newtonsPerStrain === undefined ? "" : `, E·A ${newtonsPerStrain} N`;
  return `${bridge} bridge, gauge factor ${gaugeFactor}, ${excitationV} V, gain ${gain}, ${voltsPerCount} V a count${link}`;
}

function calibrationBlock(channels: NonNullable<SharedRecord["channels"]>): Block {
  return {
    kind: "table",
    title: "Calibration",
    headings: ["Channel", "Unit", "Sensitivity", "Zero", "Standard uncertainty", "Calibrated"],
    rows: channels.map(({ name, unit, calibration }) => {
      if (!calibration) return [name, unit ?? "–", "As the device sends it", "–", "–", "–"];
      const { zero, relativeU, date, validDays } = calibration;
      return [
        name,
        unit ?? "–",
        sensitivityWords(calibration, unit),
        calibration.zeroTaken === false ? "Not taken" : formatNumber(zero, 6),
        relativeU > 0 ? formatPercent(relativeU) : "Not stated",
        date ? `${date}, valid ${counted(validDays, "day")}` : "Not dated",
      ];
    }),
  };
}

const UNCALIBRATED =
  "No calibration is on record: values are as the source gave them, and their uncertainties leave it out.";

const UNSENT =
  "The version of rigscope that sent this session did not send its calibration. The uncertainties include it.";

export async function provenanceBlocks(source: Source): Promise<Block[]> {
  const { path, session, shared, rig, analysis } = source;
  const channels = (shared ?? rig)?.channels;
  const origin = session
    ? factsBlock("Session", await sessionFacts(session))
    : shared
      ? factsBlock("Session", [
          ...sharedFacts(shared),
          ...(shared.original ? originalFacts(shared.original) : []),
        ])
      : factsBlock("File", [
          ["Name", basename(path)],
          ["Rig", rig?.channels.length ? rig.name : undefined],
          await hashFact(path),
        ]);
  return [
    origin,
    ...specimenBlocks(source),
    channels?.length
      ? calibrationBlock(channels)
      : { kind: "note", text: shared && !channels ? UNSENT : UNCALIBRATED },
    { kind: "list", title: "How it was read", items: analysis.assumptions },
  ];
}
