import { statedFacts, type Block, type Document } from "./document.ts";

function aligned(rows: string[][]): string[] {
  const widths =
    rows.at(0)?.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0))) ?? [];
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join("  ")
      .trimEnd(),
  );
}

/** Rows as aligned columns. */
export const textTable = (rows: string[][]) => aligned(rows).join("\n");

function linesOf(block: Block): string[] {
  switch (block.kind) {
    case "verdicts":
      return aligned(
        block.verdicts.map(({ subject, verdict, reason }) => [subject, verdict.toUpperCase(), reason]),
      );
    case "facts":
      return aligned(statedFacts(block.facts));
    case "table":
      return block.rows.length > 0 ? aligned([block.headings, ...block.rows]) : [];
    case "charts":
      return [];
    case "list":
      return block.items;
    case "note":
      return [block.text];
  }
}

function blockText(block: Block): string {
  const lines = linesOf(block);
  const title = "title" in block && lines.length > 0 ? block.title : undefined;
  return (title ? [title, ...lines.map((line) => `  ${line}`)] : lines).join("\n");
}

/** A document without its charts. */
export function terminalText({ title, subtitle, simulated, sections }: Document): string {
  const parts = sections.flatMap((section) => [section.title, ...section.blocks.map(blockText)]);
  return [title + (simulated ? " (SIMULATED)" : ""), subtitle, ...parts].filter(Boolean).join("\n\n");
}
