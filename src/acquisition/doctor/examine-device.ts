import { counted } from "../../core/number-text.ts";
import { orSetting, phrase } from "../../core/phrase.ts";
import type { Device } from "../../rig/device-schema.ts";
import { serialConnector } from "../serial-port.ts";
import { failed, passed, type Check } from "./check.ts";
import { findBaudRate, NO_SAMPLES_ADVICE, whyNoSamples, type Contact } from "./find-baud-rate.ts";
import { PortListener } from "./port-listener.ts";
import { checkProtocol } from "./protocol-checks.ts";
import { checkStream } from "./stream-checks.ts";

function checkBaudRate({ speaks, baudRate }: Contact, given: number, listener: PortListener): Check {
  if (speaks === "noise" || speaks === "nothing") return failed("baud rate", whyNoSamples(speaks, listener));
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
  seconds: number,
): AsyncGenerator<Check, void, void> {
  const [unusable] = hearing.all("unusable");
  if (unusable) return yield failed("lines", unusable.message);
  const [{ names, labels = names }] = hearing.all("channels");
  yield passed(
    "lines",
    `Plain lines with ${counted(names.length, "channel")} (${labels.join(", ")}). They have no CRC and take no commands.`,
  );
  const streamed = listener.listen();
  await listener.wait(1000 * seconds);
  yield* checkStream(streamed, {
    baudRate,
    rateHz: device.poll ? undefined : device.rateHz,
    poll: device.poll,
    isTimed: (device.clock ?? device.rateHz) !== undefined,
  });
}

/** Checks whatever is on a device's port, listening to its samples for `seconds`. A port that will not open is a RigError. */
export async function* examineDevice(device: Device, seconds: number): AsyncGenerator<Check, void, void> {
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
    else if (speaks === "plain") yield* checkPlainLines(listener, contact, device, seconds);
    else if (speaks === "text")
      yield failed(
        "lines",
        `${NO_SAMPLES_ADVICE.text} Its last line was ${JSON.stringify(hearing.lines.at(-1)?.slice(0, 100))}.`,
      );
  } finally {
    await listener.close();
  }
}
