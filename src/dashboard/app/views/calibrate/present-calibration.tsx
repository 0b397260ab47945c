import { useState } from "preact/hooks";
import type { CalibrationSummary } from "../../../../acquisition/calibrating.ts";
import { formatNumber } from "../../../../core/number-text.ts";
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
  saveToRig,
  sensitivityOf,
  toast,
  useLiveData,
  Warnings,
  type Sensitivity,
} from "../../ui/index.ts";
import { DataSheetDialog } from "./data-sheet-dialog.tsx";

const IN_SIGHT_S = 10;

export function SensitivityReadout({ note, ...sensitivity }: Sensitivity & { note?: string }) {
  const [value, unit] = sensitivityOf(sensitivity);
  return <Readout label="Sensitivity" value={value} unit={unit} note={note} />;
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
  const { name, type, zero, date, validDays } = channel;
  const tared = bench.status.channels.find((each) => each.name === name)?.tare;
  const [isTyping, setIsTyping] = useState(false);
  const tare = async () => {
    await command(bench.id, { kind: "tare", channel: name });
    toast(`"${name}" reads zero here until rigscope ends.`);
  };
  const setZero = () => saveToRig(`/benches/${bench.id}/calibration/zero`, { channel: name });
  const actions = (
    <>
      <Button onClick={() => setIsTyping(true)} disabled={!mayControl.value}>
        From the data sheet
      </Button>
      {type && (
        <Button onClick={setZero} disabled={!mayControl.value}>
          Set the zero
        </Button>
      )}
      <Button onClick={tare} disabled={!mayControl.value}>
        Tare
      </Button>
    </>
  );
  return (
    <Card title="In use now" actions={actions}>
      {type ? (
        <Readouts>
          <SensitivityReadout
            {...channel}
            note={type === "bridge" ? "of a strain-gauge bridge" : undefined}
          />
          <Readout
            label="Zero"
            value={zero === undefined ? "Not taken" : formatNumber(zero, 6)}
            unit={zero === undefined ? undefined : "counts"}
          />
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
      {type && tared !== undefined && (
        <Notice tone="caution">
          A tare of {formatNumber(tared, 6)} counts stands in for the zero until rigscope ends. “Set the zero”
          saves one that lasts.
        </Notice>
      )}
      <Warnings warnings={bench.status.hints.filter(({ message }) => message.includes(`"${name}"`))} />
      {isTyping && (
        <DataSheetDialog
          benchId={bench.id}
          channel={bench.rig.channels.find((each) => each.name === name) ?? { name }}
          zero={tared ?? zero}
          onClose={() => setIsTyping(false)}
        />
      )}
    </Card>
  );
}
