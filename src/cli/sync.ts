import type { Command } from "commander";
import { existsSync } from "node:fs";
import { counted } from "../core/number-text.ts";
import { RigError } from "../core/rig-error.ts";
import { backlogText } from "../core/shortfall.ts";
import { readSamples } from "../pipeline/session-samples.ts";
import type { FeedReport } from "../storage/influx/data-feed.ts";
import { syncOnce } from "../storage/influx/influx-sync.ts";
import { influxSettings, type InfluxSettings } from "../storage/influx/settings.ts";
import { isSession, openSession } from "../storage/session-reader.ts";
import { dataDirOption, jsonOption } from "./options.ts";
import { printJson } from "./output.ts";

interface SyncOptions {
  dataDir: string;
  all?: boolean;
  waveforms?: boolean;
  json?: boolean;
}

const HELP = `
The database is named by the environment:
  INFLUX_URL                    such as http://localhost:8086; 1.x, 2.x and 3.x are told apart
  INFLUX_BUCKET                 the bucket, or the database in 1.x (default: rigscope)
  INFLUX_ORG, INFLUX_TOKEN      for 2.x and 3.x
  INFLUX_USER, INFLUX_PASSWORD  for 1.x with authentication

--data-dir may also name one session. Sending twice stores nothing twice.

Examples:
  rigscope sync
  rigscope sync --data-dir monday --waveforms`;

const STALE_KEPT =
  "This server may keep a point's first version, so your own queries must take exclusions from rigscope_annotation, not from kept.";

export function define(command: Command): void {
  command
    .description("send stored results to InfluxDB")
    .addOption(dataDirOption())
    .option("--all", "send everything again, rejected points too")
    .option("--waveforms", "send every sample as well as the results")
    .addOption(jsonOption())
    .addHelpText("after", HELP)
    .action(sync);
}

async function sync({ dataDir, all, waveforms, json }: SyncOptions): Promise<void> {
  const settings = influxSettings(process.env);
  if (!settings) {
    throw new RigError(
      "influx-settings",
      "No database is named. Set INFLUX_URL, such as http://localhost:8086.",
    );
  }
  if (!existsSync(dataDir)) {
    throw new RigError(
      "no-data-dir",
      `${dataDir} does not exist. Name the folder of the sessions with --data-dir.`,
    );
  }
  const folder = isSession(dataDir) ? (await openSession(dataDir)).dir : dataDir;
  if (waveforms) settings.waveforms = true;
  const report = await syncOnce(folder, settings, { all, waveforms: readSamples });
  for (const reason of report.unreadable) console.error(`A session was passed over: ${reason}`);
  if (json) printJson({ url: settings.url, bucket: settings.bucket, ...report });
  else console.log(summary(report, settings, dataDir));
}

function summary(report: FeedReport, { url, bucket }: InfluxSettings, dataDir: string): string {
  if (report.sessions + report.unreadable.length === 0)
    return `${dataDir} holds no session, so there is nothing to send.`;
  const server = ["InfluxDB", report.serverVersion, "at", url].filter(Boolean).join(" ");
  const sessions = `${counted(report.sessions, "session")} in ${dataDir}`;
  return [
    `Sent ${counted(report.resultsSent, "new result")} to ${server}.`,
    ...standing(report, `"${bucket}"`, sessions),
    ...(report.keptMayBeStale ? [STALE_KEPT] : []),
  ].join("\n");
}

function standing(report: FeedReport, bucket: string, sessions: string): string[] {
  const { upToDate, backlog, rejected, rejectedFiles, unreadable, unchecked } = report;
  if (upToDate) return [`${bucket} is up to date with ${sessions}.`];
  const lacks: string[] = [];
  if (backlog > 0) lacks.push(`Still to be sent: ${backlogText(report)}.`);
  if (unreadable.length > 0) lacks.push(`${counted(unreadable.length, "session")} could not be read.`);
  if (rejected > 0) {
    lacks.push(
      `It refused ${counted(rejected, "point")}. Mend the cause, then use --all. The reasons are in:`,
    );
    lacks.push(...rejectedFiles.map((file) => `  ${file}`));
  }
  const verdict =
    lacks.length > 0
      ? `${bucket} lacks part of what is on the disk.`
      : `${bucket} has acknowledged ${sessions}, but it is not known that it still holds everything.`;
  return [verdict, ...lacks, ...(unchecked ? [unchecked] : [])];
}
