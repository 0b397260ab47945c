import type { ComponentChildren } from "preact";
import type { Measured } from "../../../core/measured.ts";
import { formatMeasured, formatNumber } from "../../../core/number-text.ts";

export function Readouts({ children }: { children: ComponentChildren }) {
  return <dl class="readouts">{children}</dl>;
}

interface ReadoutProps {
  label: string;
  /** A value that could not be had leaves the readout out. */
  value: Measured | number | string | undefined;
  unit?: string;
  note?: string;
}

function textOf(value: Measured | number | string): string {
  if (typeof value === "string") return value;
  return typeof value === "number" ? formatNumber(value) : formatMeasured(value);
}

/** One large figure, with its uncertainty and unit in smaller type. It stands inside `Readouts`. */
export function Readout({ label, value, unit, note }: ReadoutProps) {
  if (value === undefined) return null;
  const [figure, uncertainty] = textOf(value).split(" ± ");
  return (
    <div>
      <dt>{label}</dt>
      <dd>
        <strong>{figure}</strong>{" "}
        <span>{[uncertainty && `± ${uncertainty}`, unit].filter(Boolean).join(" ")}</span>
        {note && <small>{note}</small>}
      </dd>
    </div>
  );
}
