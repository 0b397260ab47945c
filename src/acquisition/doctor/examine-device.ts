import { counted } from "../../core/number-text.ts";
import { orSetting, phrase } from "../../core/phrase.ts";
import type { Device } from "../../rig/device-schema.ts";
import { clockAdvice, ROWS_TO_TELL_CLOCK } from "../decoding/clock-column.ts";
import { serialConnector } from "../serial-port.ts";
import { isTimedByHost } from "../timing/host-timer.ts";
import { failed, passed, warned, type Check } from "./check.ts";
import { findBaudRate, whyNoSamples, type Contact } from "./find-baud-rate.ts";
import { PortListener } from "./port-listener.ts";
import { checkProtocol } from "./protocol-checks.ts";
import { checkStream, tally } from "./stream-checks.ts";

function checkBaudRate(contact: Contact, given: number, listener: PortListener): Check {
  const { speaks, baudRate, diagnosis } = contact;
  if (speaks === "noise" && diagnosis?.code.endsWith("-frames")) return failed("frames", diagnosis.message);
  if (speaks === "noise" || speaks === "nothing") return failed("baud rate", whyNoSamples(contact, listener));
  if (baudRate === given) return passed("baud rate", `The device is readable at ${baudRate}.`);
  return failed(
    "baud rate",
    phrase`The device talks at ${baudRate} baud, not ${given}. Set port.baudRate in the rig file${orSetting("baudRate", baudRate)}.`,
  );
}

async function* checkPlainLines(
  listener: PortListener,
  { hearing, baudRate }: Contact,
  device: Device,
  { seconds, isAlone }: { seconds: number; isAlone: boolean },
): AsyncGenerator<Check, void, void> {
  const [unusable] = hearing.all("unusable");
  if (unusable) return yield failed("lines", unusable.message);
  const [{ names, labels = names, units, isSelfTimed = false }] = hearing.all("channels");
  const listed = labels.map((label, index) => (units?.[index] ? `${label} in ${units[index]}` : label));
  const channels = `${counted(names.length, "channel")} (${listed.join(", ")})`;
  yield passed(
    "lines",
    device.binary
      ? `Binary frames with ${channels}.`
      : `Plain lines with ${channels}. They have no CRC and take no commands.`,
  );
  const streamed = listener.listen();
  await listener.wait(1000 * seconds);
  const diagnosis = listener.diagnosis();
  if (diagnosis) return yield failed("lines", diagnosis.message);
  for (const { code, message } of listener.warnings())
    if (code !== "clock-column") yield warned("readings", message);
  // The decoder's own advice goes by the declared rate, and there may be none.
  const columns = labels.map((_, index) =>
    [hearing, streamed].flatMap((heard) => heard.readingsOf(index)).slice(0, ROWS_TO_TELL_CLOCK),
  );
  const advice = device.clock
    ? undefined
    : clockAdvice(columns, hearing.all("channels")[0].labels, tally(streamed).health().measuredRateHz);
  if (advice) yield warned("clock", advice);
  yield* checkStream(streamed, {
    baudRate,
    rateHz: device.poll ? undefined : device.rateHz,
    poll: device.poll,
    isTimed: (device.clock ?? device.rateHz) !== undefined,
    isSelfTimed,
    isTimedByHost: isTimedByHost(device, { isAlone }),
    followsFirst: device.name !== undefined && !isAlone,
  });
}

/** Checks whatever is on a device's port, listening to its samples for `seconds`. A port that will not open is a RigError. */
export async function* examineDevice(
  device: Device,
  seconds: number,
  { isAlone = true } = {},
): AsyncGenerator<Check, void, void> {
  const { stream, name } = await serialConnector(device.port)();
  const listener = new PortListener(stream, name, device);
  try {
    yield passed("port", `${name} opens.`);
    const contact = await findBaudRate(listener, device.port.baudRate);
    const { speaks, baudRate, hearing } = contact;
    yield checkBaudRate(contact, device.port.baudRate, listener);
    const identity = listener.identityIn(hearing);
    if (identity) yield* checkProtocol(listener, identity, { baudRate, rateHz: device.rateHz, seconds });
    else if (speaks === "protocol")
      yield failed("identity", "It sends protocol lines, but no sound INFO in answer to IDENTIFY.");
    else if (speaks === "plain") yield* checkPlainLines(listener, contact, device, { seconds, isAlone });
    else if (speaks === "text") yield failed("lines", whyNoSamples(contact, listener));
  } finally {
    await listener.close();
  }
}
