import { expiredCalibrations, signalHints } from "../acquisition/signal-hints.ts";
import type { Warning } from "../core/warning.ts";
import type { Recorder } from "./recorder.ts";

const LOOK_BACK_S = 3;

/** What a technician should know about the signals now. The rate can only be judged in real time. */
export function benchHints({ pipeline, counter, rig }: Recorder, { realTime = true }): Warning[] {
  const { calibrator } = pipeline.stream;
  const { timeS, channels } = pipeline.recent(LOOK_BACK_S);
  const seenEnough = timeS[timeS.length - 1] - timeS[0] > LOOK_BACK_S / 2;
  return [
    ...calibrator.warnings(),
    ...(seenEnough
      ? channels.flatMap((channel) => signalHints(channel, calibrator.clipAt(channel.name)))
      : []),
    ...(realTime ? counter.warnings() : []),
    ...expiredCalibrations(rig.channels, new Date()),
  ];
}
