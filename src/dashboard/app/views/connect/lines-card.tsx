import { counted, formatNumber } from "../../../../core/number-text.ts";
import { Badge, Card, Notice, SimulatedBadge } from "../../ui/index.ts";
import type { Heard } from "./port-card.tsx";

function describe({ identity, channels, measuredRateHz }: Heard): string {
  if (identity) {
    return `"${identity.deviceId}" speaks the rigscope protocol, with ${counted(channels.length, "channel")} at ${formatNumber(identity.rateHz, 6)} Hz.`;
  }
  const rate = measuredRateHz === undefined ? "" : `, about ${formatNumber(measuredRateHz, 3)} a second`;
  return `The device prints plain lines of ${counted(channels.length, "number")}${rate}.`;
}

export function LinesCard({ heard }: { heard: Heard }) {
  const badges = heard.problem === undefined && (
    <>
      {heard.identity?.simulated && <SimulatedBadge />}
      <Badge tone="good">{heard.baudRate} baud</Badge>
    </>
  );
  return (
    <Card title="2. See what it sends" actions={badges}>
      {heard.problem === undefined ? (
        <p role="status">{describe(heard)}</p>
      ) : (
        <Notice tone="bad">{heard.problem}</Notice>
      )}
      {heard.lines.length > 0 && (
        <pre class="connect-lines" role="group" aria-label="Raw lines">
          {heard.lines.map((line) => line.slice(0, 200).replace(/[^\P{Cc}\t]/gu, "\uFFFD")).join("\n")}
        </pre>
      )}
    </Card>
  );
}
