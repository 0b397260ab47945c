import type { CalibrationSummary } from "../../../../bench/calibrating.ts";
import type { BenchSummary } from "../../../shared/messages.ts";
import { Button, Card, command, mayControl, Readout, Readouts, toast, Warnings } from "../../ui/index.ts";

export function Sensitivity({ unitsPerCount, relativeU, unit }: Omit<CalibrationSummary, "name">) {
  const value =
    relativeU > 0 ? { value: unitsPerCount, u: Math.abs(unitsPerCount) * relativeU } : unitsPerCount;
  return <Readout label="Sensitivity" value={value} unit={`${unit ?? "units"}/count`} />;
}

export function PresentCalibration({ bench, channel }: { bench: BenchSummary; channel: CalibrationSummary }) {
  const { name, type, date, validDays } = channel;
  const tare = async () => {
    await command(bench.id, { kind: "tare", channel: name });
    toast(`"${name}" reads zero here now.`);
  };
  return (
    <Card
      title="In use now"
      actions={
        <Button onClick={tare} disabled={!mayControl.value}>
          Tare
        </Button>
      }
    >
      <div class="stack">
        {type ? (
          <Readouts>
            <Sensitivity {...channel} />
            <Readout label="Kind" value={type === "bridge" ? "Bridge" : "Linear"} />
            <Readout
              label="Calibrated"
              value={date ?? "No date"}
              note={date && `valid for ${validDays} days`}
            />
          </Readouts>
        ) : (
          <p class="muted">"{name}" has no calibration, so it shows what the device sends.</p>
        )}
        <Warnings warnings={bench.status.hints.filter(({ message }) => message.includes(`"${name}"`))} />
      </div>
    </Card>
  );
}
