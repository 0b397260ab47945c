import { HOST_SILENCE_MS } from "../../../firmware-protocol/codec.ts";
import { frame } from "../../../firmware-protocol/frame.ts";
import type { Command, Identity } from "../../../firmware-protocol/messages.ts";
import { counted, formatNumber } from "../../core/number-text.ts";
import { messageOf } from "../../core/rig-error.ts";
import { TICK_MS } from "../link/conversation.ts";
import { failed, passed, warned, type Check } from "./check.ts";
import type { Hearing, PortListener } from "./port-listener.ts";
import { checkStream } from "./stream-checks.ts";

/** Far from the numbers that the listener's own commands get. */
const UNKNOWN_COMMAND_ID = 60001;
const DAMAGED_COMMAND_ID = 60002;
const REPLY_MS = 2000;

/** Gives why a command failed, or undefined if it was accepted. */
const attempt = (listener: PortListener, command: Command) =>
  listener.sender.ask(command).then(() => undefined, messageOf);

function describe({ deviceId, firmware, simulated, rateHz, channels, capabilities }: Identity): string {
  const names = channels.map(({ name }) => name).join(", ");
  const offered = capabilities.length > 0 ? `; it offers ${capabilities.join(", ")}` : "";
  return `"${deviceId}" (${firmware}${simulated ? ", simulated" : ""}) has ${counted(channels.length, "channel")} (${names}) at ${formatNumber(rateHz, 6)} Hz${offered}.`;
}

async function checkReplies(listener: PortListener): Promise<Check> {
  const hearing = listener.listen();
  const replyTo = (id: number) => hearing.all("reply").find(({ commandId }) => commandId === id);
  listener.write(`$PING,${DAMAGED_COMMAND_ID}*00000000\n`);
  listener.write(frame("NONSENSE", UNKNOWN_COMMAND_ID));
  await listener.wait(REPLY_MS, () => replyTo(UNKNOWN_COMMAND_ID) !== undefined);
  if (replyTo(DAMAGED_COMMAND_ID)) {
    return failed(
      "commands",
      "A command with a wrong CRC was answered, so noise could move the rig. Check the CRC before acting.",
    );
  }
  if (replyTo(UNKNOWN_COMMAND_ID)?.refusal === undefined)
    return failed("commands", "An unknown command must be answered with ERR.");
  const fault = (await attempt(listener, { kind: "ping" })) ?? (await attempt(listener, { kind: "safe" }));
  return fault
    ? failed("commands", fault)
    : passed("commands", "It answers sound commands, refuses unknown ones and ignores damaged ones.");
}

async function checkRate(
  listener: PortListener,
  identity: Identity,
  rateHz: number,
): Promise<{ check: Check; identity: Identity }> {
  if (!identity.capabilities.includes("rate")) {
    return { identity, check: warned("rate", `Its rate is fixed, so it cannot be set to ${rateHz} Hz.`) };
  }
  const hearing = listener.listen();
  const fault =
    (await attempt(listener, { kind: "rate", rateHz })) ?? (await attempt(listener, { kind: "identify" }));
  const now = hearing.all("identity").at(-1)?.identity ?? identity;
  const detail = `Asked for ${rateHz} Hz, it declares ${formatNumber(now.rateHz, 6)} Hz.`;
  const isTaken = Math.abs(now.rateHz / rateHz - 1) < 0.02;
  return {
    identity: now,
    check: fault ? failed("rate", fault) : (isTaken ? passed : warned)("rate", detail),
  };
}

/** Listens to a started device for so long, keeping it out of its safe state. */
async function listenToSamples(listener: PortListener, seconds: number): Promise<void> {
  for (let waitedMs = 0; waitedMs < 1000 * seconds; waitedMs += TICK_MS) {
    listener.sender.tell({ kind: "ping" });
    await listener.wait(TICK_MS);
  }
}

/** Stops the device and leaves it alone, which must raise its alarm. */
async function checkStopAndSilence(listener: PortListener, streamed: Hearing): Promise<Check[]> {
  const fault = await attempt(listener, { kind: "stop" });
  const afterStop = listener.listen();
  const alarmed = await listener.wait(2 * HOST_SILENCE_MS, () => afterStop.has("safe"));
  const startAndStop = (): Check => {
    if (fault) return failed("start, stop", fault);
    if (afterStop.has("samples"))
      return failed("start, stop", "Samples kept coming after STOP was answered.");
    if (streamed.all("position").length < 2)
      return failed(
        "start, stop",
        "START and STOP must each send AT, or a loss at either end goes uncounted.",
      );
    return passed("start, stop", "It starts and stops, and says at which sample.");
  };
  const safeState = alarmed
    ? passed("safe state", "It goes safe by itself when the host falls silent.")
    : failed(
        "safe state",
        `No ALARM came after ${HOST_SILENCE_MS / 1000} s without the host, so a crash could leave the rig loaded.`,
      );
  return [startAndStop(), safeState];
}

/** Takes a device through the specification. It is sent nothing that moves the rig but `SAFE`. */
export async function* checkProtocol(
  listener: PortListener,
  found: Identity,
  { baudRate, rateHz, seconds }: { baudRate: number; rateHz?: number; seconds: number },
): AsyncGenerator<Check, void, void> {
  yield passed("identity", describe(found));
  await attempt(listener, { kind: "stop" });
  yield await checkReplies(listener);
  const { check, identity } =
    rateHz === undefined || rateHz === found.rateHz
      ? { check: undefined, identity: found }
      : await checkRate(listener, found, rateHz);
  if (check) yield check;

  const hearing = listener.listen();
  const refusal = await attempt(listener, { kind: "start" });
  if (refusal) return yield failed("start, stop", refusal);
  await listenToSamples(listener, seconds);
  const last = await checkStopAndSilence(listener, hearing);
  yield* checkStream(hearing, { baudRate, identity, isTimed: true });
  yield* last;
}
