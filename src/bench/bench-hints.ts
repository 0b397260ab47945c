import { expiredCalibrations, signalHints, uncalibrated, zeroNotTaken } from "../acquisition/signal-hints.ts";
import type { Channel } from "../core/recording.ts";
import type { Warning } from "../core/warning.ts";
import type { Device } from "../rig/device-schema.ts";
import { deviceLabel } from "../rig/devices.ts";
import { amplitudeWarning } from "../rig/rig-limits.ts";
import { Recorder } from "./recorder.ts";

const LOOK_BACK_S = 3;
/** A board may spend two seconds in its boot loader, and then greet. */
const BOOT_MS = 4500;

const about = (device: Device, hint: Warning) => ({
  ...hint,
  message: `${deviceLabel(device)}: ${hint.message}`,
});

/** What a technician should know about the signals now. */
export function benchHints({ pipeline, rig, results, ageMs }: Recorder): Warning[] {
  const latest = results.at(-1);
  const { calibrator, devices, clockError, log } = pipeline.stream;
  const { timeS, channels } = pipeline.recent(LOOK_BACK_S);
  const seenEnough = timeS[timeS.length - 1] - timeS[0] > LOOK_BACK_S / 2;
  const away = log.all.flatMap(({ outage, nextS = Infinity }) =>
    outage && nextS > timeS[0] && outage.missingSamples === undefined ? (outage.channels ?? []) : [],
  );
  const hintsOf = (channel: Channel, position: number) => [
    ...(away.includes(channel.name) ? [] : signalHints(channel, calibrator.clipAt(channel.name))),
    calibrator.withPrintedUnits.includes(channel.name)
      ? undefined
      : uncalibrated(calibrator.channels[position], channel.values),
  ];
  return [
    latest && amplitudeWarning(rig, latest),
    ...calibrator.warnings(),
    ...calibrator.unitConflicts(),
    ...(seenEnough ? channels.flatMap(hintsOf) : []),
    ...rig.channels.map((channel) => zeroNotTaken(channel, calibrator.tares)),
    clockError?.warning,
    ...devices.flatMap((stream) =>
      [
        ...stream.decoder.warnings({ isOverdue: ageMs > BOOT_MS && stream.counter.health().samples === 0 }),
        ...stream.counter.warnings(),
      ].map((hint) => (devices.length > 1 ? about(stream.device, hint) : hint)),
    ),
    ...expiredCalibrations(rig.channels, new Date()),
  ].filter((hint) => hint !== undefined);
}
