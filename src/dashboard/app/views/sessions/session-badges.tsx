import type { SessionSummary } from "../../../../storage/session-summary.ts";
import { Badge, SimulatedBadge } from "../../ui/index.ts";

export function SessionBadges({ summary: { simulated, replayOf, state } }: { summary: SessionSummary }) {
  return (
    <>
      {simulated && <SimulatedBadge />}
      {replayOf !== undefined && <Badge tone="caution">Replay</Badge>}
      {state === "recording" && <Badge tone="good">Recording</Badge>}
      {state === "interrupted" && <Badge tone="bad">Interrupted</Badge>}
    </>
  );
}
