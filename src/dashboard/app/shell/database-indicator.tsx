import { counted } from "../../../core/number-text.ts";
import { backlogText, isUpToDate } from "../../../core/shortfall.ts";
import type { DatabaseStatus } from "../../../storage/database-status.ts";
import { Lamp, type Tone } from "../ui/index.ts";

function describe(database: DatabaseStatus): { tone: Tone; summary: string; details: string[] } {
  if (database.kind === "off") {
    const details = [
      "No database is configured. Every session is saved on this computer's disk, and everything works from there.",
      "To copy results to InfluxDB as well, set INFLUX_URL and INFLUX_BUCKET and start rigscope again.",
    ];
    return { tone: "neutral", summary: "No database", details };
  }
  const { kind, url, serverVersion, backlog, rejected, reason, unreadable = [], unchecked } = database;
  const isWell = kind === "connected" && isUpToDate(database);
  const isUnchecked = kind === "connected" && unchecked !== undefined;
  const summary = [
    `InfluxDB ${kind}`,
    backlog > 0 && `${backlog} waiting`,
    rejected > 0 && `${rejected} rejected`,
    unreadable.length > 0 && `${counted(unreadable.length, "session")} left out`,
    isUnchecked && "unchecked",
  ];
  const details = [
    serverVersion ? `InfluxDB ${serverVersion} at ${url}.` : `InfluxDB at ${url}.`,
    reason,
    isWell && "It is up to date with this computer's sessions.",
    backlog > 0
      ? `Safe on disk, and still to be sent: ${backlogText(database)}.`
      : !isWell && "Nothing is waiting to be sent.",
    rejected > 0 && `Set aside in the session's folder, with the reason: ${counted(rejected, "point")}.`,
    unreadable.length > 0 && `A session cannot be read, so it is not sent: ${unreadable[0]}`,
    isUnchecked && `It is not known that the database still holds all that it was sent. ${unchecked}`,
  ];
  const isText = (part: unknown) => typeof part === "string";
  return {
    tone: isWell ? "good" : kind === "failing" ? "bad" : "caution",
    summary: summary.filter(isText).join(", "),
    details: details.filter(isText),
  };
}

export function DatabaseIndicator({ database }: { database: DatabaseStatus }) {
  const { tone, summary, details } = describe(database);
  return (
    <>
      <button type="button" class="button quiet database" popovertarget="database-details">
        <Lamp tone={tone}>{summary}</Lamp>
      </button>
      <div id="database-details" class="popover" popover="auto">
        {details.map((detail) => (
          <p key={detail}>{detail}</p>
        ))}
      </div>
    </>
  );
}
