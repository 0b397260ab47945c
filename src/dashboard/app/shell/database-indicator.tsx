import { counted } from "../../../core/number-text.ts";
import type { DatabaseStatus } from "../../../storage/database-status.ts";
import { Lamp, type Tone } from "../ui/index.ts";

function describe(database: DatabaseStatus): { tone: Tone; summary: string; details: string[] } {
  if (database.kind === "off") {
    const details = [
      "No database is configured. Every session is saved on this computer's disk, and everything works from there.",
      "To copy results to InfluxDB as well, set INFLUX_URL and INFLUX_BUCKET and start rigscope again.",
    ];
    return { tone: "neutral", summary: "No database: saving to disk", details };
  }
  const { kind, url, serverVersion, backlog, rejected, reason } = database;
  const waiting = backlog > 0 ? `, ${backlog} waiting` : "";
  const refused = rejected > 0 ? `, ${rejected} rejected` : "";
  const details = [
    serverVersion ? `InfluxDB ${serverVersion} at ${url}.` : `InfluxDB at ${url}.`,
    reason ?? "",
    backlog > 0
      ? `Safe on disk, and still to be sent: ${counted(backlog, "result")}.`
      : "No result is waiting.",
    rejected > 0 ? `Set aside in the session's folder, with the reason: ${counted(rejected, "point")}.` : "",
  ];
  const isWell = kind === "connected" && rejected === 0;
  return {
    tone: isWell ? "good" : kind === "failing" ? "bad" : "caution",
    summary: `InfluxDB ${kind}${waiting}${refused}`,
    details: details.filter((detail) => detail !== ""),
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
