/** Something that a user can set, under the name that the library's options give it. */
export type Setting =
  | ("time" | "timeUnit" | "rateHz" | "separator" | "decimal" | "encoding" | "sheet")
  | ("test" | "signal" | "force" | "fromS" | "toS" | "run" | "setPointN" | "frameCompliance" | "reference")
  | ("rig" | "port" | "baudRate" | "seconds" | "httpPort");

interface Mention {
  setting: Setting;
  value?: string | number;
}

/** `or` is another way to mend the fault, which only some front ends have. `file` is what the message is about. */
type Part = string | Mention | { or: Mention } | { file: string };

/** A message that mentions settings. Each front end words them: as flags, as a form's fields or as options. */
export type Phrase = Part[];
export type Message = string | Phrase;

export interface Wording {
  name(setting: Setting, value?: string | number): string;
  /** It has settings beside the rig file's. */
  hasAlternatives?: boolean;
  /** Its user knows which file is meant. */
  omitsFile?: boolean;
}

export const AS_OPTIONS: Wording = {
  name: (setting, value) => (value === undefined ? setting : `${setting}: ${JSON.stringify(value)}`),
};

export const setting = (name: Setting, value?: string | number): Mention => ({ setting: name, value });
export const orSetting = (name: Setting, value?: string | number): Part => ({ or: setting(name, value) });

/** A template tag: phrase`Give the rate with ${setting("rateHz")}.` */
export function phrase(texts: TemplateStringsArray, ...values: (Part | Phrase | number)[]): Phrase {
  const parts = values.map((value) => (typeof value === "number" ? String(value) : value));
  return texts.flatMap((text, i) => [text, parts[i] ?? []].flat());
}

export function worded(message: Message, wording = AS_OPTIONS): string {
  const word = (part: Part): string => {
    if (typeof part === "string") return part;
    if ("file" in part) return wording.omitsFile ? "" : `${part.file}: `;
    if ("or" in part) return wording.hasAlternatives ? `, or give ${word(part.or)}` : "";
    return wording.name(part.setting, part.value);
  };
  return typeof message === "string" ? message : message.map(word).join("");
}
