import { decimalField, frame, readCommandId, readDecimal, unframe } from "./frame.ts";
import type { Command, Reply, Request } from "./messages.ts";

function argumentsOf(command: Command): number[] {
  switch (command.kind) {
    case "rate":
      return [command.rateHz];
    case "tare":
      return [command.channel];
    case "set":
      return [command.forceN];
    case "ramp":
      return [command.forceN, command.seconds];
    case "pluck":
      return command.amplitudeUm === undefined ? [] : [command.amplitudeUm];
    default:
      return [];
  }
}

export function encodeCommand({ commandId, command }: Request): string {
  return frame(command.kind.toUpperCase(), commandId, ...argumentsOf(command).map(decimalField));
}

function commandOf(word: string, values: number[]): Command | undefined {
  const [first, second] = values;
  const commands: Command[] = [
    { kind: "identify" },
    { kind: "start" },
    { kind: "stop" },
    { kind: "ping" },
    { kind: "safe" },
    { kind: "rate", rateHz: first },
    { kind: "tare", channel: first },
    { kind: "set", forceN: first },
    { kind: "ramp", forceN: first, seconds: second },
    values.length === 0 ? { kind: "pluck" } : { kind: "pluck", amplitudeUm: first },
  ];
  const command = commands.find(({ kind }) => kind.toUpperCase() === word);
  return command && argumentsOf(command).length === values.length ? command : undefined;
}

/**
 * The device's side: a request to carry out, a refusal to send for a sound line that it cannot follow,
 * or nothing for a damaged line, which gets no answer.
 */
export function decodeCommand(line: Buffer | string): Request | Required<Reply> | undefined {
  const fields = unframe(Buffer.from(line));
  if (typeof fields === "string") return undefined;
  const [word, id, ...rest] = fields;
  const commandId = readCommandId(id);
  if (commandId === undefined) return undefined;
  const values = rest.flatMap((field) => readDecimal(field) ?? []);
  const command = values.length === rest.length ? commandOf(word, values) : undefined;
  return command ? { commandId, command } : { commandId, refusal: "unknown command" };
}
