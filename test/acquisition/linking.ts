import { expect, onTestFinished } from "vitest";
import { simulateChain } from "../../simulators/simulate.ts";
import { StreamDecoder } from "../../src/acquisition/decoding/stream-decoder.ts";
import { HealthCounter } from "../../src/acquisition/health-counter.ts";
import { Link } from "../../src/acquisition/link.ts";
import { summarise } from "./decoding.ts";

/** A chain that is plucked by itself. A loaded machine must not be taken for a silent host. */
export function chainDevice(options = {}) {
  const device = simulateChain({ seed: 5, automatic: true, hostSilenceMs: 60_000, ...options });
  onTestFinished(() => device.close());
  return device;
}

export const inProcess = (device) => async () => ({ stream: device.connect(), name: "simulator" });

/** A started link, wired as a bench wires it, with all that it has decoded. */
export function startLink(connect, timing = {}) {
  const decoder = new StreamDecoder(timing);
  const counter = new HealthCounter(timing);
  const decoded = [];
  const states = [];
  const keep = (items) => {
    for (const item of items) counter.add(item, performance.now());
    decoded.push(...items);
    return items;
  };
  const link = new Link({
    connect,
    rateHz: timing.rateHz,
    receive: (bytes) => keep(decoder.push(bytes)),
    onConnected: () => counter.connected(),
    onDisconnected: () => keep(decoder.disconnected()),
    onState: (state) => states.push(state),
  });
  link.start();
  onTestFinished(() => link.close());
  return {
    link,
    states,
    health: () => counter.health(),
    summary: () => summarise(decoded),
    reaches: (kind) => expect.poll(() => link.state.kind).toBe(kind),
    /** Waits for so many samples more than there are now. */
    async receives(count) {
      const wanted = counter.health().samples + count;
      await expect.poll(() => counter.health().samples).toBeGreaterThanOrEqual(wanted);
    },
  };
}
