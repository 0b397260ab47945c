/** "comma" is plain CSV. "semicolon" also has decimal commas, as Excel expects in much of Europe. */
export type CsvDialect = "comma" | "semicolon";

export type CsvCell = string | number | undefined;

function textCell(text: string): string {
  // A spreadsheet would run a cell that begins like a formula.
  const inert = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** One row with its line end. A number that is absent or not finite leaves its cell empty. */
export function csvRow(cells: CsvCell[], dialect: CsvDialect = "comma"): string {
  const written = cells.map((cell) => {
    if (typeof cell === "string") return textCell(cell);
    if (cell === undefined || !Number.isFinite(cell)) return "";
    return dialect === "comma" ? String(cell) : String(cell).replace(".", ",");
  });
  return `${written.join(dialect === "comma" ? "," : ";")}\n`;
}
