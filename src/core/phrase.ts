/** Something that a user can set, under the name that the library's options give it. */
export type Setting =
  | ("time" | "timeUnit" | "rateHz" | "separator" | "decimal" | "encoding" | "sheet")
  | (
      | "test"
      | "signal"
      | "signalUnit"
      | "force"
      | "fromS"
      | "toS"
      | "run"
      | "setPointN"
      | "frameCompliance"
      | "reference"
    )
  | ("specimen" | "fit" | "tolerance")
  | ("joints" | "film" | "frame")
  | ("rig" | "port" | "baudRate" | "seconds" | "httpPort");

interface Mention {
  setting: Setting;
  value?: string | number;
}

/** A value in a settings file or a request, by the keys and list positions that lead to it. */
export interface Key {
  key: (string | number)[];
  /** How many of those the message has named already. */
  within?: number;
  /** The name of the list's entry that it belongs to, such as a channel's. */
  owner?: string;
}

/** `or` is another way to mend the fault, which only some front ends have. `file` is what the message is about. */
type Part = string | Mention | Key | { or: Mention } | { file: string } | { path: string };

/** A message that mentions settings. Each front end words them: as flags, as a form's fields or as options. */
export type Phrase = Part[];
export type Message = string | Phrase;

export interface Wording {
  name(setting: Setting, value?: string | number): string;
  /** Its own word for a key, where it has one. */
  label?(key: Key): string | undefined;
  /** How it shows a path on the disk, if not in full. */
  path?(path: string): string;
  /** It has settings beside the rig file's. */
  hasAlternatives?: boolean;
  /** Its user knows which file is meant. */
  omitsFile?: boolean;
}

const NESTED_OPTIONS: Partial<Record<Setting, string>> = { joints: "mounting.joints", film: "mounting.film" };

export const AS_OPTIONS: Wording = {
  name(setting, value) {
    const option = NESTED_OPTIONS[setting] ?? setting;
    return value === undefined ? option : `${option}: ${JSON.stringify(value)}`;
  },
};

export const setting = (name: Setting, value?: string | number): Mention => ({ setting: name, value });
export const orSetting = (name: Setting, value?: string | number): Part => ({ or: setting(name, value) });
export const keyAt = (...key: Key["key"]): Key => ({ key });

/** As a file has it: "channels[2].unit". Entries count from 1. */
export function keyText({ key, within }: Key): string {
  const steps = key.slice(within).map((step) => (typeof step === "number" ? `[${step + 1}]` : `.${step}`));
  return steps.join("").replace(/^\./, "") || "the content";
}

/** A template tag: phrase`Give the rate with ${setting("rateHz")}.` */
export function phrase(texts: TemplateStringsArray, ...values: (Part | Phrase | number)[]): Phrase {
  const parts = values.map((value) => (typeof value === "number" ? String(value) : value));
  return texts.flatMap((text, i) => [text, parts[i] ?? []].flat());
}

export function worded(message: Message, wording = AS_OPTIONS): string {
  const word = (part: Part): string => {
    if (typeof part === "string") return part;
    if ("key" in part) return wording.label?.(part) ?? keyText(part);
    if ("path" in part) return wording.path?.(part.path) ?? part.path;
    if ("file" in part) return wording.omitsFile ? "" : `${word({ path: part.file })}: `;
    if ("or" in part) return wording.hasAlternatives ? `, or give ${word(part.or)}` : "";
    return wording.name(part.setting, part.value);
  };
  return typeof message === "string" ? message : message.map(word).join("");
}
