// Four channels through the whole path (pty, decode, calibrate, trigger, journal), beside cat and pyserial.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { encodeDeviceLine, maxBlockSamples } from "../firmware-protocol/codec.ts";
import { Random } from "../simulators/parts/random.ts";
import { openLab } from "../src/bench/lab.ts";
import { rigSchema } from "../src/rig/rig-schema.ts";
import { hasSocat, withPty, type Pty } from "./pty.ts";
import { hasPythonModule, inScratchFolder, printRows, PYTHON } from "./support.ts";

const CHANNELS = ["displacement", "tension", "strain", "temperature"];
const RATE_HZ = 2000;
const REPEATS = 3;

/** As fast as pyserial goes: large reads, split into lines, every field made a number. */
const PYSERIAL = `
import os, serial, sys
port, wanted, count, rest = serial.Serial(sys.argv[1], 1000000, timeout=0.001), int(sys.argv[2]), 0, b""
os.write(1, b"ready")
while count < wanted:
    *lines, rest = (rest + port.read(65536)).split(b"\\n")
    for line in lines:
        values = list(map(float, line.split(b",")))
    count += len(lines)
os.write(1, b"done")`;

interface Stream {
  path: string;
  samples: number;
}

/** Writes a stream of noisy counts, `perLine` samples to each call of `text`. */
function writeStream(
  path: string,
  samples: number,
  perLine: number,
  text: (counts: Int32Array, first: number) => string,
): Stream {
  const random = new Random(1);
  let pending = "";
  for (let first = 0; first < samples; first += perLine) {
    const length = Math.min(perLine, samples - first) * CHANNELS.length;
    pending += text(
      Int32Array.from({ length }, () => 2048 + 4 * random.normal()),
      first,
    );
    if (pending.length < 1e6 && first + perLine < samples) continue;
    appendFileSync(path, pending);
    pending = "";
  }
  return { path, samples };
}

function protocolText(counts: Int32Array, sequence: number): string {
  const channels = CHANNELS.map((name) => ({ name, minCount: 0, maxCount: 4095 }));
  const identity = {
    deviceId: "bench",
    firmware: "1",
    simulated: true,
    rateHz: RATE_HZ,
    capabilities: [],
    channels,
  };
  const clockUs = (sequence * 1e6) / RATE_HZ;
  const lastClockUs = clockUs + ((counts.length / CHANNELS.length - 1) * 1e6) / RATE_HZ;
  const line = encodeDeviceLine({
    kind: "samples",
    sequence,
    clockUs,
    lastClockUs,
    channelCount: CHANNELS.length,
    counts,
  });
  return sequence === 0 ? encodeDeviceLine({ kind: "identity", identity }) + line : line;
}

/** Samples a second, from the first byte sent until `done`. */
async function timed({ path, samples }: Stream, { device }: Pty, done: Promise<unknown>): Promise<number> {
  const startMs = performance.now();
  spawn("sh", ["-c", 'cat "$0" > "$1"', path, device]);
  await done;
  return (1000 * samples) / (performance.now() - startMs);
}

function withCat(stream: Stream, pty: Pty): Promise<number> {
  const reader = spawn("sh", [
    "-c",
    `head -c "$1" "$0" > /dev/null`,
    pty.host,
    String(statSync(stream.path).size),
  ]);
  return timed(stream, pty, once(reader, "close"));
}

async function withPyserial(stream: Stream, pty: Pty): Promise<number> {
  const { stdout } = spawn(PYTHON, ["-c", PYSERIAL, pty.host, String(stream.samples)]);
  await once(stdout, "data");
  return timed(stream, pty, once(stdout, "data"));
}

async function withRigscope(stream: Stream, pty: Pty, dataDir: string): Promise<number> {
  const calibration = { type: "linear", unitsPerCount: 0.01, zero: 2048 };
  const channels = CHANNELS.map((name) => ({ name, calibration }));
  const port = { path: pty.host, baudRate: 1e6 };
  const lab = openLab({ dataDir });
  const bench = await lab.addRig(
    rigSchema.parse({ name: "Benchmark", kind: "generic", rateHz: RATE_HZ, port, channels }),
  );
  while (bench.status().link.kind === "connecting") await once(bench, "status");
  // The analysis thread starts with the bench, and should not be timed.
  await new Promise((resolve) => setTimeout(resolve, 1500));
  let received = 0;
  const done = new Promise<void>((resolve) =>
    bench.on("samples", ({ timeS }) => (received += timeS.length) >= stream.samples && resolve()),
  );
  const rate = await timed(stream, pty, done);
  await lab.close();
  if (statSync(join(bench.sessionDir, "journal.bin")).size < statSync(stream.path).size)
    throw new Error("The journal is short.");
  rmSync(dataDir, { recursive: true });
  return rate;
}

await inScratchFolder(async (folder) => {
  if (!hasSocat()) return console.log("Skipped: socat is not installed.");
  const best = async (measure: (pty: Pty) => Promise<number>) => {
    const rates = [];
    for (let repeat = 0; repeat < REPEATS; repeat++) rates.push(await withPty(folder, measure));
    return Math.max(...rates);
  };
  const plain = writeStream(join(folder, "plain"), 2e6, 1, (counts) => `${counts.join()}\r\n`);
  const single = writeStream(join(folder, "single"), 1e6, 1, protocolText);
  const blocks = writeStream(join(folder, "blocks"), 8e6, maxBlockSamples(CHANNELS.length), protocolText);
  const cat = await best((pty) => withCat(plain, pty));
  const pyserial = hasPythonModule("serial") ? await best((pty) => withPyserial(plain, pty)) : undefined;
  const millions = (rate: number) => `${(rate / 1e6).toFixed(2)} M/s`;

  const row = async (name: string, stream: Stream, least?: number) => {
    const rate = await best((pty) => withRigscope(stream, pty, join(folder, "data")));
    return {
      case: name,
      rigscope: millions(rate),
      peers: `${pyserial ? `${(rate / pyserial).toFixed(2)}× pyserial, ` : ""}${(rate / cat).toFixed(2)}× cat`,
      target: least ? `${least}× pyserial` : "none",
      met: pyserial && least ? rate >= least * pyserial : undefined,
    };
  };
  console.log(
    `Samples of four channels, as plain lines: cat ${millions(cat)}, pyserial ${pyserial ? millions(pyserial) : "absent"}\n`,
  );
  printRows([
    await row("block lines", blocks, 2),
    await row("plain lines", plain, 1),
    await row("sample lines", single),
  ]);
});
