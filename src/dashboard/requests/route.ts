import type { Readable } from "node:stream";
import { z } from "zod";
import type { Bench, Lab } from "../../bench/bench-types.ts";
import { RigError } from "../../core/rig-error.ts";
import { parseValue } from "../../core/yaml-text.ts";
import type { Role } from "../shared/messages.ts";

export interface Call<Input> {
  input: Input;
  lab: Lab;
  role: Role;
  /** Aborts when the browser gives up waiting. */
  signal: AbortSignal;
  /** The request's bytes, unless they were JSON. */
  body: Readable;
}

interface Definition<Input> {
  method: "GET" | "POST";
  /** Below /api, in express's form: "/benches/:bench". */
  path: string;
  /** Validates the query, the JSON body and the path's parameters, merged into one object. */
  input?: z.ZodType<Input>;
  /** A POST that only calculates, which a view-only token may ask for. A GET must never change anything. */
  readOnly?: boolean;
  /** Gives JSON, a `Download` or nothing. A RigError becomes a 4xx answer with its message. */
  handle: (call: Call<Input>) => unknown;
}

export type Route = Definition<unknown> & { input: z.ZodType };

/** Each module in routes/ exports `routes`, a list of these. */
export function route<Input = object>(definition: Definition<Input>): Route {
  const input = definition.input ?? (z.object({}) as z.ZodType as z.ZodType<Input>);
  return {
    ...definition,
    input,
    handle: (call) => definition.handle({ ...call, input: parseValue(call.input, input, "Not accepted") }),
  };
}

type Content = string | Uint8Array | AsyncIterable<string | Uint8Array>;

/** An answer that the browser saves as a file, or with `inline` shows. The name's ending gives its type. */
export class Download {
  readonly name: string;
  readonly content: Content;
  readonly inline: boolean;

  constructor(name: string, content: Content, { inline = false } = {}) {
    this.name = name;
    this.content = content;
    this.inline = inline;
  }
}

export function findBench(lab: Lab, id: string): Bench {
  const benches = lab.benches();
  const bench = benches.find((each) => each.id === id) ?? benches.find((each) => each.formerIds.includes(id));
  if (bench) return bench;
  throw new RigError("bench-not-found", "There is no such bench. Choose one on the Bench page.");
}
