import { Option, type Command } from "commander";
import type { Identity } from "../../firmware-protocol/messages.ts";
import { ReplayDevice } from "../../simulators/replay-device.ts";
import { serialConnector } from "../acquisition/serial-port.ts";
import { TapeFeed } from "../bench/replay/tape-feed.ts";
import { openTape, paced, type Tape } from "../bench/replay/tape.ts";
import { formatNumber } from "../core/number-text.ts";
import { RigError } from "../core/rig-error.ts";
import { SampleStream } from "../pipeline/sample-stream.ts";
import { readRigFile } from "../rig/rig-file.ts";
import { isSession } from "../storage/session-reader.ts";
import { addFileOptions, fileOptionsOf, type FileFlags } from "./file-options.ts";
import { interruption } from "./interruption.ts";
import { dataDirOption, positiveInteger, speedOption } from "./options.ts";
import { addRecordOptions, recordBench, type RecordFlags } from "./record-bench.ts";

type ReplayFlags = RecordFlags & FileFlags & { speed: number; rig?: string; port?: string; baud?: number };

const HELP = `
The bytes take the same path as live ones, so a session gives the results that it gave then.
The replay is stored as a session of its own, marked as one. A file is played as plain lines.

Examples:
  rigscope replay monday --speed max
  rigscope replay monday --http-port 8340
  rigscope replay pendulum.csv --signal angle --port /dev/ttyUSB1`;

export function define(command: Command): void {
  command
    .description("play a session or a file again, in this process or onto a serial port")
    .argument("<source>", "a session, or another instrument's file")
    .addOption(speedOption(1))
    .option("--rig <file>", "a rig file in place of the session's own, or for a file's specimen")
    .addOption(
      new Option("--port <path>", "plays onto this serial port, as a device").conflicts([
        "out",
        "httpPort",
        "seconds",
        "samples",
        "runs",
        "json",
      ]),
    )
    .option("--baud <rate>", "that port's baud rate (default: the rig's)", positiveInteger)
    .option("--out <session>", "a new folder for the replayed session")
    .addOption(dataDirOption());
  addFileOptions(addRecordOptions(command)).addHelpText("after", HELP).action(replay);
}

async function replay(source: string, flags: ReplayFlags): Promise<void> {
  const given = flags.rig === undefined ? undefined : readRigFile(flags.rig);
  const { wording, ...fileOptions } = fileOptionsOf(flags);
  if (isSession(source) && Object.values(fileOptions).some((value) => value !== undefined)) {
    throw new RigError(
      "flags-for-files",
      `${source} is a session, which is replayed from its start with its own channels. Leave out the flags that choose a file's columns or times; rigscope analyze takes --from and --to.`,
    );
  }
  const tape = await openTape(source, { ...fileOptions, wording, rig: given });
  for (const remark of tape.remarks) console.error(remark);
  if (flags.port !== undefined) return playOntoPort(tape, flags.port, flags);
  const { rig, replay: of, simulated } = tape;
  await recordBench(
    flags,
    (lab, session) =>
      lab.addBench({
        ...session,
        rig,
        simulated,
        replay: of,
        feed: (sink) => new TapeFeed(tape, flags.speed, sink),
      }),
    flags.speed,
  );
}

/** Undefined for a device that printed plain lines. */
async function identityOn(tape: Tape): Promise<Identity | undefined> {
  const stream = new SampleStream(tape.rig);
  for await (const record of tape.records()) {
    for (const item of stream.take(record)) {
      if (item.kind === "identity") return item.identity;
      if (item.kind === "samples") return undefined;
    }
  }
  return undefined;
}

async function playOntoPort(tape: Tape, path: string, { speed, baud }: ReplayFlags): Promise<void> {
  const signal = interruption();
  const { rateHz, clock, port } = tape.rig;
  const identity = await identityOn(tape);
  const { stream } = await serialConnector({
    ...port,
    path,
    usb: undefined,
    baudRate: baud ?? port.baudRate,
  })();
  const atRate = rateHz === undefined ? "" : ` at ${formatNumber(rateHz, 8)} Hz`;
  const timing = clock ? `, with the time in column ${clock.source}` : atRate;
  if (tape.rig.devices?.length) console.error("Of the session's devices, only the first is played.");
  console.error(
    identity ? `Waiting on ${path} for a host to start it.` : `Playing plain lines onto ${path}${timing}.`,
  );
  async function* bytes(): AsyncIterable<Uint8Array> {
    for await (const record of paced(tape, speed, signal))
      if (record.kind === "bytes" && !record.device) yield record.bytes;
  }
  await new ReplayDevice(stream, identity).play(bytes(), signal);
  stream.destroy();
}
