import { identified } from "../core/identification.ts";
import { basename } from "node:path";
import type { Warning } from "../core/warning.ts";
import { unitOf } from "../rig/derived-channels.ts";
import { benchHints } from "./bench-hints.ts";
import type { BenchSessions } from "./bench-sessions.ts";
import type { BenchStatus } from "./bench-types.ts";
import type { Feed } from "./feed.ts";

/** The part of a bench's status that its feed and its present session decide. `hints` are the bench's own. */
export function sessionStatus(
  feed: Feed,
  sessions: BenchSessions,
  hints: (Warning | undefined)[],
): BenchStatus {
  const { recorder, triggerState } = sessions;
  const { pipeline, writer, runs } = recorder;
  const { stream } = pipeline;
  const { channels, tares } = stream.calibrator;
  const { states } = feed;
  return {
    link: feed.state,
    health: stream.health(),
    // While a rig is being edited, its old feed outlasts the session that it was opened for.
    devices:
      states?.length === stream.devices.length
        ? stream.devices.map(({ device, counter }, place) => ({
            name: device.name,
            link: states[place],
            health: counter.health(),
          }))
        : undefined,
    trigger: triggerState,
    simulated: stream.simulated,
    capabilities: feed.identity?.capabilities ?? [],
    channels: channels.map((channel) => ({
      name: channel.name,
      unit: unitOf(channel),
      label: stream.calibrator.labelOf(channel.name),
      tare: tares.find(({ name }) => name === channel.name)?.zero,
    })),
    session: {
      name: basename(writer.dir),
      operator: writer.manifest.operator,
      runs,
      ...identified(writer.manifest),
    },
    setPointN: stream.log.setPointN,
    disk: sessions.disk,
    hints: [...sessions.hints, ...hints, ...benchHints(recorder)].filter((hint) => hint !== undefined),
  };
}
