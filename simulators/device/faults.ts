import { parseTypedNumber } from "../../src/core/number-text.ts";
import { RigError } from "../../src/core/rig-error.ts";

interface FaultType {
  does: string;
  /** The duration when the script gives none. A fault without it happens once. */
  forS?: number;
  /** The amount when the script gives none, and its upper limit. */
  amount?: { default: number; max: number };
}

const SHARE_OF_LINES = { forS: Infinity, amount: { default: 0.01, max: 1 } };
const RATE_FACTOR = { forS: Infinity, amount: { default: 1.15, max: 100 } };

export const FAULT_TYPES = {
  unplug: { does: "closes the connection in mid-line, and goes on sampling", forS: 1 },
  silence: { does: "passes nothing either way, with the connection still open", forS: 5 },
  reboot: { does: "starts afresh, stopped and safe, with its clock and count at zero" },
  "boot-text": { does: "prints a boot loader's noise and half a line, then and at each later reboot" },
  "clock-wrap": { does: "starts its clock so that the microseconds wrap at that time" },
  "true-rate": { does: "samples AMOUNT times as fast as it declares, with a sound clock", ...RATE_FACTOR },
  "clock-rate": { does: "runs its clock, and with it the sampling, AMOUNT times too fast", ...RATE_FACTOR },
  "flip-bits": { does: "flips one bit in the share AMOUNT of its sample lines", ...SHARE_OF_LINES },
  "drop-lines": { does: "drops the share AMOUNT of its sample lines", ...SHARE_OF_LINES },
  "repeat-lines": { does: "sends the share AMOUNT of its sample lines twice", ...SHARE_OF_LINES },
  "endless-bytes": { does: "sends AMOUNT bytes with no line end", amount: { default: 1e6, max: 1e8 } },
  spikes: {
    does: "puts a lone spike on one channel in the share AMOUNT of its samples",
    forS: Infinity,
    amount: { default: 0.001, max: 1 },
  },
  overload: { does: "reads full scale on its force channel", forS: 0.5 },
} satisfies Record<string, FaultType>;

export type FaultKind = keyof typeof FAULT_TYPES;

/** One entry of a fault script. Times are the device's, which passes only while it samples. */
export interface Fault {
  kind: FaultKind;
  /** By default, at once. */
  atS?: number;
  forS?: number;
  amount?: number;
}

const isFaultKind = (word: string): word is FaultKind => Object.hasOwn(FAULT_TYPES, word);

/** Reads `KIND[=AMOUNT][@START[+SECONDS]]`, such as `drop-lines=0.05@2+1`. */
export function parseFault(text: string): Fault {
  const refusal = (why: string) => new RigError("bad-fault", `The fault "${text}" ${why}.`);
  const [, kind = "", ...fields] = /^([^=@]*)(?:=([^@]*))?(?:@([^+]*)(?:\+(.*))?)?$/.exec(text) ?? [];
  if (!isFaultKind(kind)) throw refusal(`is unknown. Choose from ${Object.keys(FAULT_TYPES).join(", ")}`);
  const [amount, atS, forS] = fields.map((field: string | undefined) => {
    if (field === undefined) return undefined;
    const value = parseTypedNumber(field);
    if (value !== undefined && value >= 0) return value;
    throw refusal("needs numbers that are not negative. Write it as KIND=AMOUNT@START+SECONDS");
  });
  const type: FaultType = FAULT_TYPES[kind];
  if (forS !== undefined && type.forS === undefined) throw refusal("happens once. Leave out the +SECONDS");
  if (amount === undefined) return { kind, atS, forS };
  if (!type.amount) throw refusal("has no amount. Leave out the =AMOUNT");
  if (amount > 0 && amount <= type.amount.max) return { kind, amount, atS, forS };
  throw refusal(`is out of range. Give an amount above 0 and at most ${type.amount.max}`);
}

interface Scheduled {
  kind: FaultKind;
  atS: number;
  untilS: number;
  amount: number;
  begun: boolean;
}

/** Sample times are sums of steps, so they miss a round time by a little. */
export const TIME_SLACK_S = 1e-7;

/** Says which faults are in force at the device's present time. */
export class FaultScript {
  #faults: Scheduled[] = [];
  #nowS = 0;

  add({ kind, atS = this.#nowS, forS, amount }: Fault): void {
    const type: FaultType = FAULT_TYPES[kind];
    const untilS = atS + (forS ?? type.forS ?? 0);
    this.#faults.push({ kind, atS, untilS, amount: amount ?? type.amount?.default ?? 1, begun: false });
  }

  /** Moves on, and gives the faults that begin. */
  advanceTo(timeS: number): { kind: FaultKind; amount: number }[] {
    this.#nowS = timeS;
    const beginning = this.#faults.filter(({ begun, atS }) => !begun && atS <= timeS + TIME_SLACK_S);
    for (const fault of beginning) fault.begun = true;
    this.#faults = this.#faults.filter(({ begun, untilS }) => !begun || untilS > timeS + TIME_SLACK_S);
    return beginning;
  }

  /** Undefined while no such fault is in force. */
  amountOf(kind: FaultKind): number | undefined {
    return this.#faults.find((fault) => fault.begun && fault.kind === kind)?.amount;
  }

  has(kind: FaultKind): boolean {
    return this.amountOf(kind) !== undefined;
  }

  /** How long until a fault begins or ends. */
  steadyForS(): number {
    const changesS = this.#faults.map(({ begun, atS, untilS }) => (begun ? untilS : atS));
    return Math.min(...changesS) - this.#nowS - TIME_SLACK_S / 2;
  }
}
