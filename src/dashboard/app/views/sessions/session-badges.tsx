import type { SessionSummary } from "../../../../storage/session-summary.ts";
import { Badge, SimulatedBadge } from "../../ui/index.ts";

export function SessionBadges({ summary }: { summary: SessionSummary }) {
  const { simulated, replayOf, original, state, copiedWhileRecordingAt } = summary;
  return (
    <>
      {simulated && <SimulatedBadge />}
      {replayOf !== undefined && <Badge tone="caution">Replay</Badge>}
      {original && <Badge>Imported</Badge>}
      {state === "recording" && <Badge tone="good">Recording</Badge>}
      {state === "interrupted" && <Badge tone="bad">Interrupted</Badge>}
      {copiedWhileRecordingAt && <Badge tone="caution">Copied while recording</Badge>}
    </>
  );
}
