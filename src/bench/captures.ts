import type { Capture, CapturedChannel } from "../analysis/capture.ts";
import type { Recording } from "../core/recording.ts";
import type { Rig, RigChannel } from "../rig/rig-schema.ts";

/** The name of the channel that has a role. */
export function channelWithRole(rig: Rig, role: RigChannel["role"]): string | undefined {
  return rig.channels.find((channel) => channel.role === role)?.name;
}

/** The channel that the trigger watches. It is the first unless the rig file says more. */
export function watchedChannel<Named extends { name: string }>(rig: Rig, channels: Named[]): Named {
  const wanted =
    rig.trigger.channel ??
    channelWithRole(rig, "displacement") ??
    channelWithRole(rig, "vibration") ??
    channelWithRole(rig, "force");
  return channels.find(({ name }) => name === wanted) ?? channels[0];
}

/** Sorts a recording's channels by their roles in the rig. On a generic rig the watched channel is the vibration. */
export function captureOf(
  { timeS, channels }: Pick<Recording, "timeS" | "channels">,
  rig: Rig,
  clipAt?: (name: string) => CapturedChannel["clipAt"],
): Capture {
  const captured = (name: string | undefined): CapturedChannel | undefined => {
    const channel = channels.find((candidate) => candidate.name === name);
    const calibration = rig.channels.find((candidate) => candidate.name === name)?.calibration;
    return channel && { ...channel, relativeU: calibration?.relativeU ?? 0, clipAt: clipAt?.(channel.name) };
  };
  const vibration =
    rig.kind === "generic" ? watchedChannel(rig, channels)?.name : channelWithRole(rig, "vibration");
  return {
    timeS,
    clockRelativeU: rig.clockRelativeU,
    displacement: captured(channelWithRole(rig, "displacement")),
    force: captured(channelWithRole(rig, "force")),
    vibration: captured(vibration),
  };
}
