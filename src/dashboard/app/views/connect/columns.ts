import type { PortSurvey, SurveyedChannel } from "../../../../acquisition/doctor/survey-port.ts";
import type { ChannelForm, DeviceForm } from "../../../../bench/rig-form.ts";
import { metresPer, newtonsPer, unitRatio } from "../../../../core/units.ts";
import type { Role } from "../../../../kinds/capture.ts";
import type { SpecimenKind } from "../../../../kinds/specimen-kind.ts";
import type { Rig } from "../../../../rig/rig-schema.ts";
import { devicesIn, type DeviceDraft } from "./devices.ts";

export const MEASURES = [
  { value: "displacement", label: "Displacement" },
  { value: "force", label: "Tension or load" },
  { value: "vibration", label: "Other vibration" },
  { value: "excitation", label: "Hammer or shaker force" },
  { value: "other", label: "Something else" },
] as const;

export const UNUSED = { value: "unused", label: "Do not record" } as const;

export const CLOCKS = [
  { value: "s", label: "Time in s" },
  { value: "ms", label: "Time in ms" },
  { value: "us", label: "Time in µs" },
] as const;

export type Use = Rig["channels"][number]["role"] | (typeof CLOCKS)[number]["value"] | "unused";

export type FilterDraft = Partial<NonNullable<ChannelForm["filters"]>[number]>;

/** A channel of a device, a column of its plain lines or a formula, as the form has it. */
export interface ColumnChoice extends Omit<ChannelForm, "role" | "device" | "unit" | "filters"> {
  key: number;
  /** The key of its device. A formula has none. */
  device?: number;
  heard?: SurveyedChannel;
  use: Use;
  unit: string;
  filters?: FilterDraft[];
}

let lastKey = 0;

const newColumn = (given: Partial<ColumnChoice>): ColumnChoice => ({
  key: ++lastKey,
  use: "other",
  name: "",
  unit: "",
  ...given,
});

export const newFormula = () => newColumn({ formula: "" });

const clockUnitOf = ({ use }: ColumnChoice) => CLOCKS.find(({ value }) => value === use)?.value;
export const isRecorded = (column: ColumnChoice) => column.use !== "unused" && !clockUnitOf(column);

export function columnsOf(rig: Rig): ColumnChoice[] {
  const devices = devicesIn(rig);
  const clocks = devices.flatMap(({ clock }, device) =>
    clock ? newColumn({ device, source: clock.source, use: clock.unit, name: "time" }) : [],
  );
  const channels = rig.channels.map((channel) => {
    const { name, role, unit = "", delayMs, delayUMs, formula, filters } = channel;
    const shown = { name, was: name, use: role, unit, delayMs, delayUMs, formula, filters };
    if (formula !== undefined) return newColumn(shown);
    const device = devices.findIndex((each) => each.name === channel.device);
    return newColumn({ ...shown, device, source: channel.source });
  });
  return [...clocks, ...channels];
}

const USUAL_UNITS: Partial<Record<Use, string>> = { displacement: "mm", force: "N", excitation: "N" };

/** Gives a column its use, and the usual unit for it unless one has been typed, saved or printed. A mass becomes its weight. */
export function withUse(column: ColumnChoice, use: Use): ColumnChoice {
  const { unit, was, heard } = column;
  const isSettled = unit !== "" && (was ?? heard?.unit) !== undefined;
  const isWeighed = use === "force" && unit === heard?.unit && !newtonsPer(unit) && unitRatio(unit, "N");
  const isUntouched = !isSettled && unit === (USUAL_UNITS[column.use] ?? "");
  return { ...column, use, unit: isUntouched || isWeighed ? (USUAL_UNITS[use] ?? "") : unit };
}

/** A "g" may as well be an acceleration. */
function useSuggestedBy({ name, unit }: SurveyedChannel): Use {
  if (metresPer(unit) || /displ|deflect|position|перемещ|прогиб/i.test(name)) return "displacement";
  if (/hammer|shaker/i.test(name)) return "excitation";
  const isForce = unit !== "g" && unitRatio(unit, "N");
  return isForce || /tension|force|load|натяж|сила|нагруз/i.test(name) ? "force" : "other";
}

/** The date or the time that a device's lines carry, by its name in a rig file. */
export const STAMP = "timestamp";

/** Of two probes, neither is taken for the displacement. */
function suggestedColumns(
  { channels, clock, isSelfTimed }: PortSurvey,
  device: number,
  others: ColumnChoice[],
) {
  const uses = channels.map(useSuggestedBy);
  const columns = channels.map((heard, index) => {
    const isTaken = others.some(({ name }) => name === heard.name);
    const name = isTaken ? `${heard.name}_${device + 1}` : heard.name;
    const column = newColumn({
      device,
      source: heard.source ?? index + 1,
      heard,
      name,
      unit: heard.unit ?? "",
    });
    if (clock && [index + 1, heard.source].includes(clock.source)) return withUse(column, clock.unit);
    const rivals = [...uses, ...others.map(({ use }) => use)].filter((use) => use === uses[index]);
    return rivals.length === 1 ? withUse(column, uses[index]) : column;
  });
  if (clock || !isSelfTimed) return columns;
  return [...columns, newColumn({ device, source: STAMP, heard: { name: STAMP }, use: "s" })];
}

/**
 * The columns once a device has been heard. What was chosen for a column stays if it is heard again, and a saved
 * channel in any case. A column that a saved rig did not record stays unrecorded.
 */
export function withHeard(columns: ColumnChoice[], device: number, survey: PortSurvey): ColumnChoice[] {
  if (survey.channels.length === 0) return columns;
  const others = columns.filter((column) => column.device !== device);
  const hasSaved = columns.some((column) => column.device === device && column.was !== undefined);
  const suggested = suggestedColumns(survey, device, others);
  const matchOf = ({ source, heard }: ColumnChoice) =>
    suggested.find(
      (column, index) =>
        [column.source, index + 1, column.heard?.name].includes(source) &&
        (!heard || heard.name === column.heard?.name),
    );
  const own = columns.filter((column) => column.device === device);
  const added = suggested
    .filter((column) => !own.some((old) => matchOf(old) === column))
    .map((column): ColumnChoice => (hasSaved ? { ...column, use: "unused" } : column));
  const kept = columns.flatMap((column) => {
    if (column.device !== device) return column;
    const heard = matchOf(column)?.heard;
    return heard || column.was !== undefined ? { ...column, heard } : [];
  });
  return kept.toSpliced(
    kept.findLastIndex((column) => (column.device ?? Infinity) <= device) + 1,
    0,
    ...added,
  );
}

export function clockOf(columns: ColumnChoice[], { key }: DeviceDraft): DeviceForm["clock"] {
  const clocks = columns.flatMap((column) => {
    const unit = column.device === key && clockUnitOf(column);
    return unit && column.source !== undefined ? [{ source: column.source, unit }] : [];
  });
  return clocks.at(0);
}

export function channelsOf(columns: ColumnChoice[], devices: DeviceDraft[]) {
  return columns.filter(isRecorded).map((column) => {
    const { name, was, source, delayMs, delayUMs, formula, filters, unitsPerCount, discardsCalibration } =
      column;
    return {
      // A saved channel stays on its column.
      source: was === undefined ? source : undefined,
      ...{ name, was, delayMs, delayUMs, formula, filters, unitsPerCount, discardsCalibration },
      device: devices.find(({ key }) => key === column.device)?.name,
      role: column.use,
      unit: column.unit.trim() || undefined,
    };
  });
}

/** The saved channel whose calibration a column has. One that takes the name of a dropped channel takes its place. */
export function calibratedAs(column: ColumnChoice, columns: ColumnChoice[], rig?: Rig) {
  if (column.discardsCalibration || column.formula !== undefined) return undefined;
  const isClaimed = columns.some((other) => other.was === column.name.trim() && isRecorded(other));
  const former = column.was ?? (isClaimed ? undefined : column.name.trim());
  return rig?.channels.find(({ name, calibration }) => name === former && calibration);
}

/** What keeps these columns from making a rig of this kind, in the form's own words. */
export function mistakeIn(columns: ColumnChoice[], kind: SpecimenKind | undefined): string | undefined {
  const count = (use: Use) => columns.filter((column) => column.use === use).length;
  const twice = MEASURES.find(({ value }) => value !== "other" && count(value) > 1);
  if (twice) return `Only one channel can be "${twice.label}". Make the others "Something else".`;
  const timed = columns.filter(clockUnitOf).map(({ device }) => device);
  if (new Set(timed).size < timed.length) return "Only one column of a device can be its time.";
  if (columns.some(({ use }) => use === "unused") && !columns.some(isRecorded))
    return "Choose at least one channel to record.";
  if (!kind || kind.roles.every((oneOf) => oneOf.some((role) => count(role) > 0))) return undefined;
  const wordFor = (role: Role) => (role === "force" ? kind.words.force : role);
  const needed = kind.roles.map((oneOf) => `a channel that measures ${oneOf.map(wordFor).join(" or ")}`);
  return `A ${kind.id} rig needs ${needed.join(" and ")}.`;
}
