import type { CsvDialect } from "../../../core/csv-text.ts";

/** Where the browser's language writes a decimal comma, so does its spreadsheet. */
export const csvDialect: CsvDialect = (1.5).toLocaleString().includes(",") ? "semicolon" : "comma";

/** Hands the browser a file to save. */
export function saveFile(name: string, content: Blob): void {
  const link = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(content),
    download: name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
