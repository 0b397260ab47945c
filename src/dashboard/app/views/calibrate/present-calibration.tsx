import { useState } from "preact/hooks";
import type { CalibrationSummary } from "../../../../acquisition/calibrating.ts";
import type { BenchSummary } from "../../../shared/messages.ts";
import {
  Button,
  Card,
  command,
  isLive,
  LiveTraces,
  mayControl,
  Notice,
  Readout,
  Readouts,
  sensitivityOf,
  toast,
  useLiveData,
  Warnings,
  type Sensitivity,
} from "../../ui/index.ts";
import { DataSheetDialog } from "./data-sheet-dialog.tsx";

const IN_SIGHT_S = 10;

export function SensitivityReadout(sensitivity: Sensitivity) {
  const [value, unit] = sensitivityOf(sensitivity);
  return <Readout label="Sensitivity" value={value} unit={unit} />;
}

/** It shows when a weight has stopped swinging, and what a tare has done. */
export function LiveChannel({ bench, name }: { bench: BenchSummary; name: string }) {
  const samples = useLiveData(bench.id).samples.value;
  const channels = samples.channels.filter((channel) => channel.name === name);
  return (
    <Card title={isLive(bench) ? "Live" : "Last received"}>
      {!isLive(bench) && (
        <Notice tone="caution">No samples are coming. Check the link on the Bench page.</Notice>
      )}
      <LiveTraces samples={{ ...samples, channels }} isStale={!isLive(bench)} spanS={IN_SIGHT_S} />
    </Card>
  );
}

export function PresentCalibration({ bench, channel }: { bench: BenchSummary; channel: CalibrationSummary }) {
  const { name, type, date, validDays } = channel;
  const [isTyping, setIsTyping] = useState(false);
  const tare = async () => {
    await command(bench.id, { kind: "tare", channel: name });
    toast(`"${name}" reads zero here now.`);
  };
  const actions = (
    <>
      <Button onClick={() => setIsTyping(true)} disabled={!mayControl.value}>
        From the data sheet
      </Button>
      <Button onClick={tare} disabled={!mayControl.value}>
        Tare
      </Button>
    </>
  );
  return (
    <Card title="In use now" actions={actions}>
      {type ? (
        <Readouts>
          <SensitivityReadout {...channel} />
          <Readout label="Kind" value={type === "bridge" ? "Bridge" : "Linear"} />
          <Readout
            label="Calibrated"
            value={date ?? "No date"}
            note={date && `valid for ${validDays} days`}
          />
        </Readouts>
      ) : (
        <p>
          "{name}" has no calibration, so it shows what the device sends. Read known references below, or type
          in the figures from its data sheet.
        </p>
      )}
      <Warnings warnings={bench.status.hints.filter(({ message }) => message.includes(`"${name}"`))} />
      {isTyping && (
        <DataSheetDialog
          benchId={bench.id}
          channel={bench.rig.channels.find((each) => each.name === name) ?? { name }}
          onClose={() => setIsTyping(false)}
        />
      )}
    </Card>
  );
}
