import type { RigForm } from "../../../../bench/rig-form.ts";
import type { Role } from "../../../../kinds/capture.ts";
import type { SpecimenKind } from "../../../../kinds/specimen-kind.ts";
import type { Heard } from "./port-card.tsx";

const MEASURES = [
  { value: "displacement", label: "Displacement" },
  { value: "force", label: "Tension or load" },
  { value: "vibration", label: "Other vibration" },
  { value: "other", label: "Something else" },
  { value: "unused", label: "Do not record" },
] as const;

const CLOCKS = [
  { value: "s", label: "Time in s" },
  { value: "ms", label: "Time in ms" },
  { value: "us", label: "Time in µs" },
] as const;

export type Use = (typeof MEASURES | typeof CLOCKS)[number]["value"];

/** A channel of the device, or a column of its plain lines, as the form has it. */
export interface ColumnChoice {
  /** Its position, from 1. */
  source: number;
  range?: [number, number];
  use: Use;
  name: string;
  unit: string;
  unitsPerCount?: number;
}

export const usesFor = ({ identity }: Heard) => (identity ? MEASURES : [...MEASURES, ...CLOCKS]);
export const clockUnitOf = ({ use }: ColumnChoice) => CLOCKS.find(({ value }) => value === use)?.value;
export const isRecorded = (column: ColumnChoice) => column.use !== "unused" && !clockUnitOf(column);

/** Gives a column its use, and the usual unit for it unless one has been typed. */
export function withUse(column: ColumnChoice, use: Use): ColumnChoice {
  const usual: Partial<Record<Use, string>> = { displacement: "mm", force: "N" };
  const isUntouched = column.unit === (usual[column.use] ?? "");
  return { ...column, use, unit: isUntouched ? (usual[use] ?? "") : column.unit };
}

function useSuggestedBy(name: string): Use {
  if (/displ|deflect|position|перемещ|прогиб/i.test(name)) return "displacement";
  return /tension|force|load|натяж|сила|нагруз/i.test(name) ? "force" : "other";
}

export function suggestedColumns({ channels, clock }: Heard): ColumnChoice[] {
  const uses = channels.map(({ name }) => useSuggestedBy(name));
  return channels.map(({ name, range }, index) => {
    const column: ColumnChoice = { source: index + 1, range, use: "other", name, unit: "" };
    if (clock?.source === column.source) return withUse(column, clock.unit);
    return uses.indexOf(uses[index]) === index ? withUse(column, uses[index]) : column;
  });
}

export function channelsAndClock(columns: ColumnChoice[]): Pick<RigForm, "channels" | "clock"> {
  const clocks = columns.flatMap((column) => {
    const unit = clockUnitOf(column);
    return unit ? [{ source: column.source, unit }] : [];
  });
  const channels = columns.filter(isRecorded).map(({ source, name, use, unit, unitsPerCount }) => ({
    source,
    name,
    role: use,
    unit: unit.trim() || undefined,
    unitsPerCount,
  }));
  return { channels, clock: clocks.at(0) };
}

/** What keeps these columns from making a rig of this kind, in the form's own words. */
export function mistakeIn(columns: ColumnChoice[], kind: SpecimenKind | undefined): string | undefined {
  const count = (use: Use) => columns.filter((column) => column.use === use).length;
  const twice = MEASURES.slice(0, 3).find(({ value }) => count(value) > 1);
  if (twice) return `Only one channel can be "${twice.label}". Make the others "Something else".`;
  if (columns.filter(clockUnitOf).length > 1) return "Only one column can be the time.";
  if (!columns.some(isRecorded)) return "Choose at least one channel to record.";
  if (!kind || kind.roles.every((oneOf) => oneOf.some((role) => count(role) > 0))) return undefined;
  const wordFor = (role: Role) => (role === "force" ? kind.words.force : role);
  const needed = kind.roles.map((oneOf) => `a channel that measures ${oneOf.map(wordFor).join(" or ")}`);
  return `A ${kind.id} rig needs ${needed.join(" and ")}.`;
}
