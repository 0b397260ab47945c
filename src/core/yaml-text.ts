import { isMap, isNode, isScalar, isSeq, LineCounter, type Document } from "yaml";
import { z } from "zod";
import { readTypedNumber } from "./number-text.ts";
import { phrase, worded, type Key, type Phrase, type Wording } from "./phrase.ts";
import { messageOf, RigError } from "./rig-error.ts";
import { readYamlDocument } from "./yaml-document.ts";

type Issue = z.core.$ZodIssue;

/** A number field that also takes a typed one, such as "1,5" or "1 000", which YAML and a query give as text. */
export function decimal(schema: z.ZodNumber = z.number()) {
  return z.preprocess((input, context) => {
    if (typeof input !== "string") return input;
    const { value, instead } = readTypedNumber(input);
    if (instead) context.addIssue({ code: "custom", message: `can be read two ways, so write ${instead}` });
    return value ?? input;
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
      if (issue.input === null && issue.expected === "number") return "is empty, and needs a number";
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

/** A complaint that mentions other keys of the value that is refined. `about` is the key at fault, if one is. */
export function complain(context: z.RefinementCtx, words: Phrase, about?: string): void {
  const path = about === undefined ? [] : [about];
  context.addIssue({ code: "custom", path, message: worded(words), params: { words, depth: path.length } });
}

/** The name of the last entry of a list on the way to `key`. */
function ownerOf(value: unknown, key: Key["key"]): string | undefined {
  const entry = key
    .slice(0, key.findLastIndex((step) => typeof step === "number") + 1)
    .reduce((parent, step) => (parent as Record<string, unknown> | undefined)?.[step], value);
  return entry === value ? undefined : z.object({ name: label }).safeParse(entry).data?.name;
}

function complaintOf(issue: Issue, key: Key["key"]): Phrase {
  const own =
    issue.code === "custom" ? (issue.params as { words: Phrase; depth: number } | undefined) : undefined;
  if (!own) return [issue.message];
  const parent = key.slice(0, key.length - own.depth);
  return own.words.map((part) =>
    typeof part === "object" && "key" in part
      ? { key: [...parent, ...part.key], within: parent.length }
      : part,
  );
}

/** A misspelt key also leaves the right one missing; the misspelling is the better hint. */
function firstFault(issues: Issue[], value: unknown): { key: Key["key"]; words: Phrase } {
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const key = (
    issue.code === "unrecognized_keys" ? [...issue.path, issue.keys[0]] : issue.path
  ) as Key["key"];
  return { key, words: phrase`${{ key, owner: ownerOf(value, key) }} ${complaintOf(issue, key)}` };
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
  throw new RigError(
    "invalid-settings",
    phrase`${{ file: source }}${firstFault(parsed.error.issues, value).words}.`,
  );
}

/**
 * Parses and validates YAML, and reports the first mistake with its line. Keys are named as the text has them,
 * whoever reads the message, unless `wording` is that of a form that edits the text.
 */
export function parseYaml<Output>(
  text: string,
  schema: z.ZodType<Output>,
  source: string,
  wording?: Wording,
): Output {
  const lineCounter = new LineCounter();
  const { document, fault } = readYamlDocument(text, lineCounter);
  const mistake = (offset: number, words: string) =>
    new RigError(
      "invalid-settings",
      phrase`${{ path: source }}, line ${lineCounter.linePos(offset).line}: ${words}. Correct it and try again.`,
    );

  if (fault) throw mistake(fault.offset, fault.words);
  let value: unknown;
  try {
    value = document.toJS();
  } catch (error) {
    throw mistake(0, `this is not valid YAML (${messageOf(error)})`);
  }
  const parsed = schema.safeParse(value, { error: inPlainWords });
  if (parsed.success) return parsed.data;
  const { key, words } = firstFault(parsed.error.issues, value);
  throw mistake(offsetOf(document, key), worded(words, wording));
}
