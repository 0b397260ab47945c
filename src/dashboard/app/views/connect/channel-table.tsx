import { formatNumber } from "../../../../core/number-text.ts";
import { NumberField, SelectField, Table, TextField, type Column } from "../../ui/index.ts";
import { isRecorded, withUse, type ColumnChoice, type Use } from "./columns.ts";

interface Props {
  columns: ColumnChoice[];
  uses: readonly { value: Use; label: string }[];
  onChange: (columns: ColumnChoice[]) => void;
}

const rangeText = ({ range }: ColumnChoice) =>
  range && [...new Set(range)].map((end) => formatNumber(end, 10)).join(" to ");

export function ChannelTable({ columns, uses, onChange }: Props) {
  const change = (changed: ColumnChoice) => onChange(columns.with(changed.source - 1, changed));
  const cellOf = (column: ColumnChoice, what: string) => ({
    label: `${what} of channel ${column.source}`,
    hideLabel: true,
  });
  const headings: Column<ColumnChoice>[] = [
    { heading: "No.", cell: ({ source }) => source },
    { heading: "Raw readings", numeric: true, cell: rangeText },
    {
      heading: "Measures",
      cell: (column) => (
        <SelectField
          {...cellOf(column, "Use")}
          value={column.use}
          options={uses}
          onChange={(use) => change(withUse(column, use))}
        />
      ),
    },
    {
      heading: "Name",
      cell: (column) =>
        isRecorded(column) && (
          <TextField
            {...cellOf(column, "Name")}
            required
            value={column.name}
            onChange={(name) => change({ ...column, name })}
          />
        ),
    },
    {
      heading: "Unit",
      cell: (column) =>
        isRecorded(column) && (
          <TextField
            {...cellOf(column, "Unit")}
            value={column.unit}
            onChange={(unit) => change({ ...column, unit })}
          />
        ),
    },
    {
      heading: "Units per raw count",
      cell: (column) =>
        isRecorded(column) && (
          <NumberField
            {...cellOf(column, "Units per count")}
            placeholder="1"
            value={column.unitsPerCount}
            onChange={(unitsPerCount) => change({ ...column, unitsPerCount })}
          />
        ),
    },
  ];
  return <Table label="Channels" columns={headings} rows={columns} rowKey={({ source }) => source} />;
}
