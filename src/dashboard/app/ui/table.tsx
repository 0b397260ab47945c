import { Fragment, type ComponentChildren } from "preact";

export interface Column<Row> {
  /** With its unit: "Load, N". */
  heading: string;
  /** Undefined shows as a dash. */
  cell: (row: Row, index: number) => ComponentChildren;
  /** Aligns to the right, for numbers. */
  numeric?: boolean;
}

interface TableProps<Row> {
  /** Names the table for a screen reader. */
  label: string;
  columns: Column<Row>[];
  rows: Row[];
  rowKey?: (row: Row) => string | number;
  /** "selected" marks a row, and "struck" greys it. */
  rowClass?: (row: Row) => string | undefined;
  /** What is too long for a cell. It runs under its row, across the table. */
  remark?: (row: Row) => ComponentChildren;
  /** In pixels. A longer table scrolls under its headings. */
  maxHeight?: number;
}

export function Table<Row>({ label, columns, rows, rowKey, rowClass, remark, maxHeight }: TableProps<Row>) {
  const classOf = ({ numeric }: Column<Row>) => (numeric ? "numeric" : undefined);
  return (
    <div
      class="table"
      role="group"
      aria-label={label}
      tabIndex={0}
      style={{ maxHeight: maxHeight && `${maxHeight}px` }}
    >
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column.heading} scope="col" class={classOf(column)}>
                {column.heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <Fragment key={rowKey?.(row) ?? index}>
              <tr class={rowClass?.(row)}>
                {columns.map((column) => (
                  <td key={column.heading} class={classOf(column)}>
                    {column.cell(row, index) ?? "–"}
                  </td>
                ))}
              </tr>
              {remark?.(row) && (
                <tr class={`remark ${rowClass?.(row) ?? ""}`}>
                  <td colSpan={columns.length}>{remark(row)}</td>
                </tr>
              )}
            </Fragment>
          ))}
        </tbody>
      </table>
    </div>
  );
}
