export const EXIT = { done: 0, limitFailed: 1, unusable: 2, bug: 70 } as const;

export function printJson(document: unknown): void {
  console.log(JSON.stringify(document, null, 2));
}

/** Rows as aligned columns, the first row being the headings. */
export function textTable(rows: string[][]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}
