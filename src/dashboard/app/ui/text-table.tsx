import type { TextTable } from "../../../documents/document.ts";
import { Table } from "./table.tsx";

/** A table that is already in words, as the terminal and a report show it. */
export function TitledTable({ title = "", headings, rows }: TextTable) {
  const columns = headings.map((heading, index) => ({ heading, cell: (row: string[]) => row[index] }));
  return (
    <>
      <h3>{title}</h3>
      <Table label={title} columns={columns} rows={rows} />
    </>
  );
}
