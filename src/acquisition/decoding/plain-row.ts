import { MAX_CHANNELS } from "../../../firmware-protocol/codec.ts";
import { parseTypedNumber } from "../../core/number-text.ts";

/** A line of numbers, as a sketch prints them for a serial plotter. */
export interface PlainRow {
  values: number[];
  /** The numbers as they were written. */
  fields: string[];
  /** A space stands for any blanks, and for pairs or one column there is none. */
  separator: "," | ";" | " " | "";
  /** The names in `name:value` pairs. */
  labels?: string[];
  /** Equal for rows that one `print` statement could have made. */
  shape: string;
}

export function columnNames(count: number): string[] {
  return Array.from({ length: count }, (_, index) => `ch${index + 1}`);
}

const NUMBER = String.raw`[+-]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:[eE][+-]?\d+)?`;
const PAIR = new RegExp(
  String.raw`[\s,;|>]*(\p{L}[^:=,;\p{Cc}\uFFFD]{0,39})[:=]\s*(${NUMBER})(?![\d.:])`,
  "uy",
);
const TRAILING_UNIT = /^\s*[\p{L}°%/²]{0,8}[\s,;]*$/u;

function rowOf(fields: string[], separator: PlainRow["separator"], labels?: string[]): PlainRow | undefined {
  const values = fields.flatMap((field) => parseTypedNumber(field) ?? []);
  if (values.length !== fields.length || values.length > MAX_CHANNELS) return undefined;
  return { values, fields, separator, labels, shape: labels?.join(":") ?? `${separator}${fields.length}` };
}

function parsePairs(text: string): PlainRow | undefined {
  const labels: string[] = [];
  const fields: string[] = [];
  let end = (PAIR.lastIndex = 0);
  for (let pair = PAIR.exec(text); pair; pair = PAIR.exec(text)) {
    labels.push(pair[1].trim());
    fields.push(pair[2]);
    end = PAIR.lastIndex;
  }
  return fields.length > 0 && TRAILING_UNIT.test(text.slice(end)) ? rowOf(fields, "", labels) : undefined;
}

/** Between semicolons or blanks, a comma is a decimal comma. */
function separatorIn(text: string): PlainRow["separator"] {
  if (text.includes(";")) return ";";
  if (/[^,\s]\s/.test(text.replaceAll(" ,", ","))) return " ";
  return text.includes(",") ? "," : "";
}

export function parsePlainRow(line: string): PlainRow | undefined {
  const text = line.replace(/\s+/g, " ").trim();
  if (/[:=]/.test(text)) return parsePairs(text);
  const separator = separatorIn(text);
  if (separator === "") return rowOf([text], separator);
  // Many sketches print a separator after the last column too.
  const fields = text.replace(/ ?[,;]$/, "").split(separator === " " ? /,? / : separator);
  const trimmed = fields.map((field) => field.trim());
  // Blanks and commas mixed, as in "1.5,2.5 3.5", all separate.
  const mixed =
    separator === " " && text.includes(".") ? trimmed.flatMap((field) => field.split(",")) : trimmed;
  return rowOf(mixed, separator);
}

/** The names in a line that could head `count` columns. */
export function parseHeader(line: string, count: number): string[] | undefined {
  const text = line.trim().replace(/^#\s*|[,;]$/g, "");
  const names = text.split(/[,;\t]/.exec(text)?.[0] ?? / +/).map((name) => name.trim().replace(/^"|"$/g, ""));
  const isName = (name: string) => /^\p{L}[^\p{Cc}\uFFFD]{0,59}$/u.test(name) && !/[.:!]$/.test(name);
  return names.length === count && names.every(isName) ? names : undefined;
}

/** Whether a line that is no good row is made mostly of what rows are made of, and so was probably a sample. */
export function looksLikeSample(line: string, labels: string[] = []): boolean {
  const bare = labels.reduce((text, label) => text.replace(label, ""), line).replace(/nan|inf|ovf/gi, "0");
  const foreign = bare.replace(/[\d\s.,;:=+-]/g, "").length;
  const digits = bare.replace(/\D/g, "").length;
  return digits > foreign;
}
