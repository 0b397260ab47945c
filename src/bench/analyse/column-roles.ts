import type { Capture, CapturedChannel } from "../../analysis/capture.ts";
import { formatNumber } from "../../core/number-text.ts";
import { indexAtTime } from "../../core/recording.ts";
import { RigError } from "../../core/rig-error.ts";
import { metresPer, newtonsPer } from "../../core/units.ts";
import { findColumn, listColumns } from "../../formats/find-column.ts";
import { describeColumn, type Column } from "../../formats/table.ts";
import { usualSymbol } from "../../formats/vocabulary.ts";
import type { Rig, RigChannel } from "../../rig/rig-schema.ts";
import {
  chooseLoadPair,
  chooseSignal,
  firstOfKind,
  isDisplacement,
  isForce,
  looksLikeLoadTest,
} from "./choose-columns.ts";

export interface CaptureChoices {
  test?: "decay" | "stiffness";
  /** By name or by number from 1. For stiffness, the displacement. */
  signal?: string;
  force?: string;
  /** In place of the source's own, or where it has none. */
  signalUnit?: string;
  forceUnit?: string;
  /** From the first sample. */
  fromS?: number;
  toS?: number;
  bandHz?: [low: number, high: number];
  /** The tension that was set, for a chain with no gauge. */
  setPointN?: number;
  /** Gives the specimen, and the roles, units and uncertainties of the columns named like its channels. */
  rig?: Rig;
}

export interface Roles {
  signal: Column;
  force?: Column;
}

/** Naming a force asks for stiffness, except on a chain, where it is the tension. */
function isLoadTest({ test, force, rig }: CaptureChoices): boolean {
  return test === undefined ? force !== undefined && rig?.specimen?.kind !== "chain" : test === "stiffness";
}

/** The test that was asked for or, where nothing was asked, the one that the columns show. */
export function testOf(columns: Column[], choices: CaptureChoices): "decay" | "stiffness" {
  const { test, signal, bandHz, rig } = choices;
  const isOpen = (test ?? signal ?? bandHz) === undefined && rig?.specimen?.kind !== "chain";
  return isLoadTest(choices) || (isOpen && looksLikeLoadTest(columns)) ? "stiffness" : "decay";
}

const rigChannelOf = (column: Column, rig?: Rig): RigChannel | undefined =>
  rig?.channels.find(({ name }) => name.toLowerCase() === column.name.toLowerCase());

export function givenRoles(columns: Column[], { signal, force }: CaptureChoices): Partial<Roles> {
  const given = {
    signal: signal === undefined ? undefined : findColumn(columns, signal, "--signal"),
    force: force === undefined ? undefined : findColumn(columns, force, "--force"),
  };
  if (given.signal && given.signal === given.force) {
    throw new RigError("same-column", "--signal and --force name the same column. Give each its own.");
  }
  if (
    given.signal &&
    given.force &&
    isForce(given.signal) &&
    isDisplacement(given.force) &&
    !isForce(given.force)
  ) {
    throw new RigError(
      "swapped-columns",
      `--signal names a force, "${given.signal.name}", and --force a displacement, "${given.force.name}". Swap them.`,
    );
  }
  return given;
}

/** Fills the roles that were not given: from the rig's channels, or else from the columns themselves. */
export function assignRoles(columns: Column[], given: Partial<Roles>, choices: CaptureChoices): Roles {
  const { rig } = choices;
  const free = columns.filter((column) => column !== given.signal && column !== given.force);
  const inRole = (role: RigChannel["role"]) =>
    free.find((column) => rigChannelOf(column, rig)?.role === role);
  const signal = given.signal ?? inRole("displacement") ?? inRole("vibration");
  if (isLoadTest(choices)) return chooseLoadPair(columns, { signal, force: given.force ?? inRole("force") });
  if (!rig?.specimen) return { signal: signal ?? chooseSignal(free.length > 0 ? free : columns) };

  const force = given.force ?? inRole("force") ?? firstOfKind(free, isForce);
  const others = free.filter((column) => column !== force);
  const swing = signal ?? (rig.specimen.kind === "bearing" ? firstOfKind(others, isDisplacement) : undefined);
  if (!swing && others.length === 0) return { signal: force ?? columns[0] };
  return { signal: swing ?? chooseSignal(others), force };
}

/** Gives each role's column the unit that was asked for, or else its own, or else that of its rig channel. */
export function withUnits({ signal, force }: Roles, { signalUnit, forceUnit, rig }: CaptureChoices): Roles {
  const inUnit = (column: Column, unit?: string) => ({
    ...column,
    unit: (unit && usualSymbol(unit)) ?? column.unit ?? rigChannelOf(column, rig)?.unit,
  });
  return { signal: inUnit(signal, signalUnit), force: force && inUnit(force, forceUnit) };
}

/** A testing machine often records both its crosshead and an extensometer, which give different stiffnesses. */
function describeRivals({ signal, force }: Roles, columns: Column[], choices: CaptureChoices): string {
  const others = columns.filter(({ number }) => number !== signal.number && number !== force?.number);
  const rivals = (flag: string, given: string | undefined, isOfKind: (column: Column) => boolean) => {
    const found = given === undefined ? others.filter(isOfKind) : [];
    return found.length > 0 ? ` ${flag} picks another: ${listColumns(found)}.` : "";
  };
  return rivals("--signal", choices.signal, isDisplacement) + rivals("--force", choices.force, isForce);
}

export function describeRoles(roles: Roles, columns: Column[], choices: CaptureChoices): string {
  const { signal, force } = roles;
  if (force) {
    const role = isLoadTest(choices) ? "displacement" : "signal";
    return `The ${role} is ${describeColumn(signal)}, and the force ${describeColumn(force)}.${describeRivals(roles, columns, choices)}`;
  }
  const wasChosen = choices.signal === undefined && columns.length > 1;
  return `The signal is ${describeColumn(signal)}${wasChosen ? `, the clearest vibration of ${columns.length}; --signal picks another` : ""}.`;
}

function windowRows(
  timeS: Float64Array,
  { fromS = -Infinity, toS = Infinity }: CaptureChoices,
): [number, number] {
  const start = indexAtTime(timeS, fromS);
  const end = indexAtTime(timeS, toS);
  if (end - start >= 2) return [start, end];
  const span = `${formatNumber(timeS.at(0) ?? 0)} to ${formatNumber(timeS.at(-1) ?? 0, 6)} s`;
  throw new RigError(
    "empty-window",
    `--from and --to leave no samples. Choose within ${span}, counted from the first sample.`,
  );
}

/** The chosen stretch, with the signal in the role that its unit gives it. */
export function captureOfRoles(
  timeS: Float64Array,
  { signal, force }: Roles,
  choices: CaptureChoices,
): Capture {
  const [start, end] = windowRows(timeS, choices);
  const captured = (column: Column): CapturedChannel => ({
    name: column.name,
    unit: column.unit,
    values: column.values.subarray(start, end),
    relativeU: rigChannelOf(column, choices.rig)?.calibration?.relativeU ?? 0,
  });
  const isLength = metresPer(signal.unit) !== undefined || isLoadTest(choices);
  const role = isLength ? "displacement" : !force && newtonsPer(signal.unit) ? "force" : "vibration";
  return {
    timeS: timeS.subarray(start, end),
    clockRelativeU: choices.rig?.clockRelativeU,
    ...(force && { force: captured(force) }),
    [role]: captured(signal),
    bandHz: choices.bandHz,
    setPointN: choices.setPointN,
  };
}
