import { counted } from "../../core/number-text.ts";
import { orSetting, phrase } from "../../core/phrase.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import { serialConnector } from "../serial-port.ts";
import { failed, passed, type Check } from "./check.ts";
import { findBaudRate, NO_SAMPLES_ADVICE, type Contact } from "./find-baud-rate.ts";
import { PortListener } from "./port-listener.ts";
import { checkProtocol } from "./protocol-checks.ts";
import { checkStream } from "./stream-checks.ts";

function checkBaudRate({ speaks, baudRate }: Contact, given: number): Check {
  if (speaks === "noise" || speaks === "nothing") return failed("baud rate", NO_SAMPLES_ADVICE[speaks]);
  if (baudRate === given) return passed("baud rate", `The device is readable at ${baudRate}.`);
  return failed(
    "baud rate",
    phrase`The device talks at ${baudRate} baud, not ${given}. Set port.baudRate in the rig file${orSetting("baudRate", baudRate)}.`,
  );
}

async function* checkPlainLines(
  listener: PortListener,
  { hearing, baudRate }: Contact,
  rig: Rig,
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
    rateHz: rig.rateHz,
    isTimed: (rig.clock ?? rig.rateHz) !== undefined,
  });
}

/** Checks whatever is on the rig's port, listening to its samples for `seconds`. A port that will not open is a RigError. */
export async function* examineDevice(rig: Rig, seconds: number): AsyncGenerator<Check, void, void> {
  const { stream, name } = await serialConnector(rig.port)();
  const listener = new PortListener(stream, name, rig);
  try {
    yield passed("port", `${name} opens.`);
    const contact = await findBaudRate(listener, rig.port.baudRate);
    const { speaks, baudRate, hearing } = contact;
    yield checkBaudRate(contact, rig.port.baudRate);
    const identity = hearing.all("identity").at(-1)?.identity;
    if (identity) yield* checkProtocol(listener, identity, { baudRate, rateHz: rig.rateHz, seconds });
    else if (speaks === "protocol")
      yield failed("identity", "It sends protocol lines, but no sound INFO in answer to IDENTIFY.");
    else if (speaks === "plain") yield* checkPlainLines(listener, contact, rig, seconds);
    else if (speaks === "text")
      yield failed(
        "lines",
        `${NO_SAMPLES_ADVICE.text} Its last line was ${JSON.stringify(hearing.lines.at(-1)?.slice(0, 100))}.`,
      );
  } finally {
    await listener.close();
  }
}
