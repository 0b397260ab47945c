import type { Message } from "../../core/phrase.ts";

/** One finding about a device. `detail` says what was seen and, unless it passed, what to do. */
export interface Check {
  name: string;
  outcome: "pass" | "warn" | "fail";
  detail: Message;
}

export const passed = (name: string, detail: Message): Check => ({ name, outcome: "pass", detail });
export const warned = (name: string, detail: Message): Check => ({ name, outcome: "warn", detail });
export const failed = (name: string, detail: Message): Check => ({ name, outcome: "fail", detail });
