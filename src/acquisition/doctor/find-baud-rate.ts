import { decodeDeviceLine } from "../../../firmware-protocol/codec.ts";
import type { Diagnosis } from "../decoding/diagnosis.ts";
import type { Hearing, PortListener } from "./port-listener.ts";

/** The usual ones, the likeliest first. */
export const BAUD_RATES = [
  115200, 9600, 57600, 500000, 1000000, 230400, 250000, 460800, 921600, 38400, 19200, 2000000,
];

/** Opening the port reboots many boards, and a boot loader takes up to two seconds. */
const FIRST_WAIT_MS = 3000;
const ASK_EVERY_MS = 400;
/** Text that is not yet rows of numbers, or a trickle of noise, may come from a slow device. */
const SLOW_WAIT_MS = 2400;
const TRICKLE_BYTES = 200;
/** Enough answers for the decoder to learn their layout. */
const POLLS_TO_SETTLE = 8;

export interface Contact {
  /** `text` is readable but holds no samples; `noise` was unreadable at every rate. */
  speaks: "protocol" | "plain" | "text" | "noise" | "nothing";
  /** The rate that worked, or else the first one tried. */
  baudRate: number;
  hearing: Hearing;
  /** Why its bytes give no samples. */
  diagnosis?: Diagnosis;
}

const isUnderstood = (hearing: Hearing) => hearing.has("channels") || hearing.has("unusable");

async function tryOnce(listener: PortListener, baudRate: number, waitMs: number): Promise<Contact> {
  const hearing = listener.listen();
  const patienceMs = () =>
    hearing.isText ? waitMs + SLOW_WAIT_MS + POLLS_TO_SETTLE * listener.pollMs : waitMs + listener.pollMs;
  for (let waitedMs = 0; waitedMs < patienceMs() && !isUnderstood(hearing); waitedMs += ASK_EVERY_MS) {
    if (listener.diagnosis()?.code === "wrong-framing") break;
    listener.sender.tell({ kind: "identify" });
    await listener.wait(ASK_EVERY_MS, () => isUnderstood(hearing));
  }
  if (!isUnderstood(hearing) && hearing.isText) listener.settle();
  const diagnosis = listener.diagnosis();
  return { speaks: diagnosis?.remedy ? "text" : languageOf(hearing), baudRate, hearing, diagnosis };
}

function languageOf(hearing: Hearing): Contact["speaks"] {
  const isSound = (line: string) => typeof decodeDeviceLine(Buffer.from(line)) !== "string";
  if (hearing.has("identity") || hearing.lines.some(isSound)) return "protocol";
  if (isUnderstood(hearing)) return "plain";
  if (hearing.isText) return "text";
  return hearing.bytes > 0 ? "noise" : "nothing";
}

/** Tries the rate that the port was opened at and then the usual ones, and leaves the port at the one that works. */
export async function findBaudRate(
  listener: PortListener,
  openedAt: number,
  signal?: AbortSignal,
): Promise<Contact> {
  const isReadable = ({ speaks }: Contact) => speaks !== "noise" && speaks !== "nothing";
  let best = await tryOnce(listener, openedAt, FIRST_WAIT_MS);
  const isTrickle = best.hearing.bytes > 0 && best.hearing.bytes < TRICKLE_BYTES;
  for (const baudRate of BAUD_RATES.filter((rate) => rate !== openedAt)) {
    if (isReadable(best) || signal?.aborted) break;
    const isOffered = await listener.setBaudRate(baudRate).then(
      () => true,
      () => false,
    );
    const contact = isOffered
      ? await tryOnce(listener, baudRate, isTrickle ? SLOW_WAIT_MS : ASK_EVERY_MS)
      : best;
    if (isReadable(contact)) best = contact;
    else if (best.speaks === "nothing") best = { ...contact, baudRate: openedAt };
  }
  return best;
}

export function whyNoSamples({ speaks, diagnosis }: Contact, { isPrompted }: PortListener): string {
  if (diagnosis && diagnosis.code !== "not-text") return diagnosis.message;
  if (speaks !== "nothing")
    return "Bytes arrive, but they are not text at any usual baud rate. Give the firmware's rate, or check that it prints text lines.";
  return isPrompted
    ? "The instrument does not answer at any usual baud rate. Check the command with its line end, and the data bits and parity, in its manual."
    : "The device sent nothing at any usual baud rate. Check that this is its port and that its firmware is running.";
}
