import { Point } from "@influxdata/influxdb-client";
import type { Measured } from "../../core/measured.ts";

export type Tags = Record<string, string | number | boolean | undefined>;

/** Every number is stored as a float, so a field never changes its type. A Measured is NAME and NAME_u. */
export type Fields = Record<string, number | Measured | string | boolean | undefined>;

/** Line protocol cannot carry these in a tag. Names that people type are refused earlier; a device's are not. */
const UNFIT_FOR_TAGS = /[\p{Cc}\\]/gu;

function addField(point: Point, name: string, value: Fields[string]): void {
  if (typeof value === "boolean") point.booleanField(name, value);
  else if (typeof value === "string") point.stringField(name, value.replace(/[\r\n]+/g, " "));
  else if (Number.isFinite(value)) point.floatField(name, value);
  else if (typeof value === "object" && Number.isFinite(value?.value)) {
    addField(point, name, value.value);
    addField(point, `${name}_u`, value.u);
  }
}

/** One point. What is absent or not finite is left out; the result is empty if no field remains. */
export function pointLine(measurement: string, tags: Tags, fields: Fields, timeNs: bigint): string {
  const point = new Point(measurement).timestamp(String(timeNs));
  for (const [name, value] of Object.entries(tags)) {
    if (value !== undefined) point.tag(name, String(value).replace(UNFIT_FOR_TAGS, "_"));
  }
  for (const [name, value] of Object.entries(fields)) addField(point, name, value);
  return point.toLineProtocol() ?? "";
}

/** The measurement and tags of a line, for series of so many points that escaping them each time would tell. */
export function seriesKey(measurement: string, tags: Tags): string {
  return pointLine(measurement, tags, { value: 0 }, 0n).replace(/ value=0 0$/, "");
}

export const measurementOf = (line: string) => line.slice(0, line.indexOf(","));

/** Rounded down. */
export const timeMsOf = (line: string) => Number(line.slice(line.lastIndexOf(" ") + 1, -6));

/** InfluxQL's quoting: `'` around a value, `"` around a name. */
export function quoted(text: string, mark: "'" | '"' = "'"): string {
  return mark + text.replaceAll("\\", "\\\\").replaceAll(mark, `\\${mark}`).replaceAll("\n", "\\n") + mark;
}
