import type { PortSurvey } from "../../../../acquisition/doctor/survey-port.ts";
import { counted, formatNumber } from "../../../../core/number-text.ts";
import { Badge, Button, Card, Notice, SimulatedBadge } from "../../ui/index.ts";
import { framingText, type DeviceDraft } from "./devices.ts";

interface Props {
  title: string;
  device: DeviceDraft;
  heard: PortSurvey;
  /** Listens again, with these changes. */
  listen: (changes: Partial<DeviceDraft>) => Promise<void>;
}

function describe({ identity, channels, measuredRateHz }: PortSurvey, { binary, poll }: DeviceDraft): string {
  if (identity) {
    return `"${identity.deviceId}" speaks the rigscope protocol, with ${counted(channels.length, "channel")} at ${formatNumber(identity.rateHz, 6)} Hz.`;
  }
  const rate = measuredRateHz === undefined ? "" : `, about ${formatNumber(measuredRateHz, 3)} a second`;
  const sends = poll ? "answers with" : binary ? "sends" : "prints";
  return `The device ${sends} ${binary ? "frames" : "plain lines"} of ${counted(channels.length, "number")}${rate}.`;
}

function Remedy({ device: { port, numbers: before }, heard: { remedy, baudRate }, listen }: Props) {
  if (!remedy) {
    return (
      <p class="muted">
        If it must be started or polled, needs DTR or RTS off, or sends binary frames, say so above, under
        “Parity, commands and binary frames”. Then listen again.
      </p>
    );
  }
  const { numbers = before, ...line } = remedy;
  const mended = { numbers, port: { ...port, baudRate, ...line } };
  return (
    <Button kind="primary" onClick={() => listen(mended)}>
      Read it as {remedy.numbers?.replace("-", " ") ?? framingText(mended.port)}
    </Button>
  );
}

export function LinesCard(props: Props) {
  const { title, device, heard } = props;
  const badges = heard.problem === undefined && (
    <>
      {heard.identity?.simulated && <SimulatedBadge />}
      <Badge tone="good">{heard.baudRate} baud</Badge>
    </>
  );
  return (
    <Card title={title} actions={badges}>
      {heard.problem === undefined ? (
        <p role="status">{describe(heard, device)}</p>
      ) : (
        <Notice tone="bad">{heard.problem}</Notice>
      )}
      {heard.problem !== undefined && <Remedy {...props} />}
      {heard.lines.length > 0 && (
        <pre class="connect-lines" role="group" aria-label="Raw lines">
          {heard.lines.map((line) => line.slice(0, 200).replace(/[^\P{Cc}\t]/gu, "\uFFFD")).join("\n")}
        </pre>
      )}
    </Card>
  );
}
