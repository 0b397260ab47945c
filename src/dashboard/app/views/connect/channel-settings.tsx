import { Button, NumberField, SelectField } from "../../ui/index.ts";
import type { ColumnChoice, FilterDraft } from "./columns.ts";

interface Props {
  column: ColumnChoice;
  /** "channel 2" */
  name: string;
  onChange: (column: ColumnChoice) => void;
}

const FILTERS = [
  { value: "low-pass", label: "Low-pass: keeps what is below" },
  { value: "high-pass", label: "High-pass: keeps what is above" },
  { value: "notch", label: "Notch: takes out what is at" },
] as const;

export function settingsText({ delayMs, filters = [] }: ColumnChoice): string {
  const filtered = filters.map(({ type, hz }) => `${type} ${hz ?? "…"} Hz`);
  return [...(delayMs === undefined ? [] : [`${delayMs} ms`]), ...filtered].join(", ");
}

export function ChannelSettings({ column, name, onChange }: Props) {
  const { delayMs, delayUMs, filters = [] } = column;
  const setFilters = (next: FilterDraft[]) =>
    onChange({ ...column, filters: next.length > 0 ? next : undefined });
  return (
    <div class="stack connect-settings" role="group" aria-label={`Settings of ${name}`}>
      <div class="fields wide">
        <NumberField
          label="Delay"
          unit="ms"
          value={delayMs}
          // The uncertainty was that of the delay before.
          onChange={(typed) => onChange({ ...column, delayMs: typed, delayUMs: undefined })}
          min={0}
          placeholder="Not known"
          hint="How late its converter's filter makes it: about 200 for an HX711 at 10 Hz. Calibrate can measure it."
        />
        {delayMs !== undefined && (
          <NumberField
            label="Its standard uncertainty"
            unit="ms"
            value={delayUMs}
            onChange={(typed) => onChange({ ...column, delayUMs: typed })}
            min={0}
            placeholder="Not known"
          />
        )}
      </div>
      {filters.map((filter, index) => (
        <div class="row" key={index}>
          <SelectField
            label={`Filter ${index + 1}`}
            value={filter.type ?? "low-pass"}
            options={FILTERS}
            onChange={(type) => setFilters(filters.with(index, { ...filter, type }))}
          />
          <NumberField
            label="Frequency"
            unit="Hz"
            value={filter.hz}
            onChange={(hz) => setFilters(filters.with(index, { ...filter, hz }))}
            min={0}
            required
          />
          <Button
            label={`Remove filter ${index + 1}`}
            onClick={() => setFilters(filters.toSpliced(index, 1))}
          >
            Remove
          </Button>
        </div>
      ))}
      <Button small onClick={() => setFilters([...filters, { type: "low-pass" }])}>
        Add a filter
      </Button>
    </div>
  );
}
