// Devices on a made-up wire: the journal that a host would write of them, with no port and no waiting.
import { Random } from "../../simulators/parts/random.ts";

/** An adapter hands its bytes over every 16 ms, and now and then the host looks away for up to 300 ms. */
export function usb(seed) {
  const random = new Random(seed);
  const phaseS = random.between(0, 0.016);
  const stalls = Array.from({ length: 1000 }, (_, second) => {
    const fromS = second + random.uniform();
    return [fromS, fromS + (random.uniform() < 0.3 ? random.between(0.02, 0.3) : 0)];
  });
  return (sentS) => {
    const burstS = phaseS + 0.016 * Math.ceil((sentS - phaseS) / 0.016);
    const stall = stalls.find(([fromS, toS]) => burstS >= fromS && burstS < toS);
    return stall?.[1] ?? burstS + 0.0003;
  };
}

/** Lines that arrive at one moment are one record. */
function delivered(lines, device) {
  const byMoment = new Map();
  for (const [atS, text] of lines) byMoment.set(atS, (byMoment.get(atS) ?? "") + text);
  return [...byMoment].map(([atS, text]) => ({
    kind: "bytes",
    hostMs: 1000 * atS,
    device,
    bytes: Buffer.from(text),
  }));
}

/** A device that prints `line(true time, its own time)` at `rateHz` by a clock that runs `pace` times as fast as the host's. */
export function streaming(device, { rateHz, pace = 1, fromS = 0, toS, line, arrives = usb(device) }) {
  const lines = [];
  for (let row = 0; fromS + row / rateHz / pace < toS; row++) {
    const atS = fromS + row / rateHz / pace;
    lines.push([arrives(atS), `${line(atS, row / rateHz)}\r\n`]);
  }
  return [{ kind: "connected", hostMs: 1000 * fromS, device, port: "wire" }, ...delivered(lines, device)];
}

/** A gauge that reads `line(true time)` 2 ms after each poll, and answers `delayS(poll)` after it: never, if that is NaN. */
export function polled(device, { everyS, fromS = 0, toS, line, delayS = () => 0.004 }) {
  const polls = Array.from(
    { length: Math.floor((toS - fromS) / everyS) },
    (_, poll) => fromS + poll * everyS,
  );
  let lastS = 0;
  const answers = polls.flatMap((atS, poll) =>
    Number.isNaN(delayS(poll))
      ? []
      : [[(lastS = Math.max(lastS, atS + delayS(poll))), `${line(atS + 0.002)}\r\n`]],
  );
  return [
    { kind: "connected", hostMs: 1000 * fromS, device, port: "wire" },
    ...polls.map((atS) => ({ kind: "polled", hostMs: 1000 * atS, device })),
    ...delivered(answers, device),
  ];
}

export const unplugged = (device, atS) => ({
  kind: "disconnected",
  hostMs: 1000 * atS,
  device,
  reason: "unplugged",
});

export const journalOf = (...records) => records.flat().sort((one, other) => one.hostMs - other.hostMs);
