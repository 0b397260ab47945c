import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type Document } from "yaml";
import { z } from "zod";
import { adviceOnThousands, parseTypedNumber } from "./number-text.ts";
import { messageOf, RigError } from "./rig-error.ts";

type Issue = z.core.$ZodIssue;

/** A number field that also takes a decimal comma, which YAML reads as text. */
export function decimal(schema: z.ZodNumber = z.number()) {
  return z.preprocess((input, context) => {
    if (typeof input !== "string") return input;
    const advice = adviceOnThousands(input);
    if (advice) context.addIssue({ code: "custom", message: `can be read two ways, so write ${advice}` });
    return parseTypedNumber(input) ?? input;
  }, schema);
}

/** A name that people give. It is one line, and survives as a database tag. `6205` is a name too. */
export const label = z.preprocess(
  (input) => (typeof input === "number" ? String(input) : input),
  z
    .string()
    .trim()
    .min(1, "must not be empty")
    .max(120, "must have at most 120 characters")
    .regex(/^[^\p{Cc}\p{Cs}\\]*$/u, "must be one line with no backslash"),
);

const TYPE_WORDS: Record<string, string> = {
  number: "a number",
  int: "a whole number",
  string: "text",
  boolean: "true or false",
  array: "a list",
  tuple: "a list",
  object: "a group of `key: value` settings",
};

/** zod's complaints in plain words. A schema's own message takes precedence. */
const inPlainWords: z.core.$ZodErrorMap = (issue) => {
  const found = typeof issue.input === "object" ? "" : `, not ${JSON.stringify(issue.input)}`;
  const entries = issue.origin === "array" ? " entries" : "";
  switch (issue.code) {
    case "invalid_type":
      if (issue.input === undefined) return "is missing";
      return `must be ${TYPE_WORDS[issue.expected] ?? issue.expected}${found}`;
    case "too_small":
      return `must be ${issue.inclusive ? "at least" : "above"} ${issue.minimum}${entries}${found}`;
    case "too_big":
      return `must be ${issue.inclusive ? "at most" : "below"} ${issue.maximum}${entries}${found}`;
    case "invalid_value":
      return `must be ${issue.values.map(String).join(" or ")}${issue.input === undefined ? "" : found}`;
    case "invalid_union":
      return Array.isArray(issue.options) ? `must be ${issue.options.join(" or ")}` : "has the wrong form";
    case "unrecognized_keys":
      // Between braces a decimal comma ends the value, and its fraction becomes a key.
      return /^\d+$/.test(issue.keys[0])
        ? "is not a known setting; between { }, put a number with a decimal comma in quotes"
        : "is not a known setting";
    default:
      return undefined;
  }
};

/** A misspelt key also leaves the right one missing; the misspelling is the better hint. */
function firstFault(issues: Issue[]): { path: PropertyKey[]; words: string } {
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const path = issue.code === "unrecognized_keys" ? [...issue.path, issue.keys[0]] : issue.path;
  const name = path.map((key) => (typeof key === "number" ? `[${key + 1}]` : `.${String(key)}`)).join("");
  return { path, words: `${name.replace(/^\./, "") || "the content"} ${issue.message}` };
}

/** Where the deepest part of `path` that exists is written. */
function offsetOf(document: Document, path: PropertyKey[]): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const key of path) {
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && item.key.value === key)
      : undefined;
    node = isSeq(node) && typeof key === "number" ? node.items[key] : pair?.value;
    const written = pair?.key ?? node;
    if (!isNode(written)) break;
    offset = written.range?.[0] ?? offset;
  }
  return offset;
}

/** Validates a value that has no lines to point at, such as a form's. `source` names it in the message. */
export function parseValue<Output>(value: unknown, schema: z.ZodType<Output>, source: string): Output {
  const parsed = schema.safeParse(value, { error: inPlainWords });
  if (parsed.success) return parsed.data;
  throw new RigError("invalid-settings", `${source}: ${firstFault(parsed.error.issues).words}.`);
}

/** Parses and validates YAML, and reports the first mistake with its line. */
export function parseYaml<Output>(text: string, schema: z.ZodType<Output>, source: string): Output {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, logLevel: "silent" });
  const mistake = (offset: number, words: string) =>
    new RigError(
      "invalid-settings",
      `${source}, line ${lineCounter.linePos(offset).line}: ${words}. Correct it and try again.`,
    );

  const [syntax] = document.errors;
  if (syntax) throw mistake(syntax.pos[0], `this is not valid YAML (${syntax.message})`);
  let value: unknown;
  try {
    value = document.toJS();
  } catch (error) {
    throw mistake(0, `this is not valid YAML (${messageOf(error)})`);
  }
  const parsed = schema.safeParse(value, { error: inPlainWords });
  if (parsed.success) return parsed.data;
  const { path, words } = firstFault(parsed.error.issues);
  throw mistake(offsetOf(document, path), words);
}
