import { counted } from "../../core/number-text.ts";
import type { Warning } from "../../core/warning.ts";
import type { Line, TextFile } from "./text-file.ts";

const WORDING = {
  "skipped-lines": (count: number, example: string) =>
    `Left out ${counted(count, "line")} that did not fit the table, first ${example}.`,
  "unreadable-cells": (count: number, example: string) =>
    `Took ${counted(count, "cell")} with no readable number as missing, first ${example}.`,
  "second-table": (_: number, example: string) =>
    `Stopped at ${example}, where rows of another kind begin. Save those as a file of their own.`,
};

/** Counts what a reader could not use, and keeps the first example of each kind to show. */
export class Oddities {
  private readonly found = new Map<keyof typeof WORDING, Line & { count: number }>();

  add(code: keyof typeof WORDING, example: Line): void {
    const entry = this.found.get(code) ?? { ...example, count: 0 };
    entry.count++;
    this.found.set(code, entry);
  }

  warnings(file: TextFile): Warning[] {
    return [...this.found].map(([code, { count, text, offset }]) => {
      const shown = text
        .replace(/\p{Cc}/gu, " ")
        .trim()
        .slice(0, 40);
      return { code, message: WORDING[code](count, `"${shown}" on line ${file.lineNumber(offset)}`) };
    });
  }
}
