import { formatNumber } from "../../core/number-text.ts";
import { phrase, setting, type Phrase } from "../../core/phrase.ts";
import { indexAtTime } from "../../core/recording.ts";
import { RigError } from "../../core/rig-error.ts";
import { metresPer, newtonsPer, rateOfMotion } from "../../core/units.ts";
import { usualSymbol } from "../../core/vocabulary.ts";
import { findColumn, findColumns, listColumns } from "../../formats/table/find-column.ts";
import { describeColumn, evenTimes, type Column } from "../../formats/table/table.ts";
import { sliceCapture, type Capture } from "../../kinds/capture.ts";
import type { TestKind } from "../../kinds/test-kind.ts";
import { capturedChannel } from "../../pipeline/captures.ts";
import { aligned, type Recorded } from "../../pipeline/channels/align.ts";
import { named } from "../../pipeline/channels/source.ts";
import type { Rig, RigChannel } from "../../rig/rig-schema.ts";
import { cyclesLoad, kindOf, testKind, TESTS, type TestId } from "../../runs/kinds.ts";
import {
  chooseLoadPair,
  chooseMotions,
  chooseSignal,
  firstOfKind,
  forceAndMotion,
  isDisplacement,
  isForce,
} from "./choose-columns.ts";

export interface CaptureChoices {
  test?: TestId;
  /** By name or by number from 1. For stiffness, the displacement. A frequency response takes a list too. */
  signal?: string | string[];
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
  moreSignals?: Column[];
  force?: Column;
}

/** With the test settled. */
export type SettledChoices = CaptureChoices & { test: TestId };

/** On a specimen that is only held under a force, as a chain is, a column of force asks for no other test. */
const holdsForce = (rig?: Rig) => rig?.specimen !== undefined && !cyclesLoad(kindOf(rig.specimen));

const needsForce = ({ test }: SettledChoices) => testKind(test).needsForce === true;

const readsTravel = (choices: SettledChoices) => needsForce(choices) && !testKind(choices.test).takesMotions;

/** The test that was asked for or, where nothing was asked, the one that the columns show. */
export function testIn(columns: Column[], choices: CaptureChoices): TestId {
  const { test, signal, force, bandHz, rig } = choices;
  if (test !== undefined) return test;
  const withForce = holdsForce(rig) ? [] : TESTS.filter((kind) => kind.needsForce);
  const given = givenRoles(columns, choices);
  if (given.moreSignals?.length) return (withForce.find((kind) => kind.takesMotions) ?? TESTS[0]).id;
  // A signal or a band that is named without a force asks for its decays.
  if (force === undefined && (signal ?? bandHz) !== undefined) return TESTS[0].id;
  const exciter = columns.find((column) => rigChannelOf(column, rig)?.role === "excitation");
  const shownWith = (driver?: Column) => {
    const found = forceAndMotion(columns, { signal: given.signal, force: driver });
    return found && withForce.findLast((kind) => shows(kind, found.force, found.motion));
  };
  const struck = exciter && shownWith(given.force ?? exciter);
  const shown = struck?.takesMotions ? struck : shownWith(given.force);
  return (shown ?? (force === undefined ? undefined : withForce.at(0)) ?? TESTS[0]).id;
}

/** The times are not read yet, and the shape of the two columns does not depend on them. */
function shows(kind: TestKind, force: Column, motion: Column): boolean {
  const isTravel = isDisplacement(motion);
  if (isTravel && kind.showsInFile?.(motion.values)) return true;
  if (!kind.recognises || force.values.length !== motion.values.length) return false;
  return kind.recognises({
    timeS: evenTimes(motion.values.length, 1),
    force: { ...capturedChannel(force), unit: "N" },
    [isTravel ? "displacement" : "vibration"]: { ...capturedChannel(motion), ...(isTravel && { unit: "m" }) },
  });
}

const rigChannelOf = (column: Column, rig?: Rig): RigChannel | undefined =>
  named(rig?.channels ?? [], column.name);

export function givenRoles(columns: Column[], { signal = [], force }: CaptureChoices): Partial<Roles> {
  const signals = [...new Set([signal].flat().flatMap((names) => findColumns(columns, names, "signal")))];
  const given = {
    signal: signals.at(0),
    moreSignals: signals.slice(1),
    force: force === undefined ? undefined : findColumn(columns, force, "force"),
  };
  if (given.force && signals.includes(given.force)) {
    throw new RigError(
      "same-column",
      phrase`${setting("signal")} and ${setting("force")} name the same column. Give each its own.`,
    );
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
      phrase`${setting("signal")} names a force, "${given.signal.name}", and ${setting("force")} a displacement, "${given.force.name}". Swap them.`,
    );
  }
  return given;
}

/** Fills the roles that were not given: from the rig's channels, or else from the columns themselves. */
export function assignRoles(columns: Column[], given: Partial<Roles>, choices: SettledChoices): Roles {
  const { rig } = choices;
  const free = columns.filter((column) => column !== given.signal && column !== given.force);
  const inRole = (role: RigChannel["role"]) =>
    free.find((column) => rigChannelOf(column, rig)?.role === role);
  const signal = given.signal ?? inRole("displacement") ?? inRole("vibration");
  if (testKind(choices.test).takesMotions) {
    const signals = given.signal && [given.signal, ...(given.moreSignals ?? [])];
    return chooseMotions(
      columns,
      signals ?? (signal && [signal]),
      given.force ?? inRole("excitation") ?? inRole("force"),
    );
  }
  if (given.moreSignals?.length) {
    throw new RigError(
      "several-signals",
      phrase`${testKind(choices.test).words.name} takes one ${setting("signal")}. Give one, or choose another ${setting("test")}.`,
    );
  }
  if (needsForce(choices)) return chooseLoadPair(columns, { signal, force: given.force ?? inRole("force") });
  if (!rig?.specimen) return { signal: signal ?? chooseSignal(free.length > 0 ? free : columns) };

  const force = given.force ?? inRole("force") ?? firstOfKind(free, isForce);
  const others = free.filter((column) => column !== force);
  const swing = signal ?? (!holdsForce(rig) ? firstOfKind(others, isDisplacement) : undefined);
  if (!swing && others.length === 0) return { signal: force ?? columns[0] };
  return { signal: swing ?? chooseSignal(others), force };
}

/** Gives each role's column the unit that was asked for, or else its own, or else that of its rig channel. */
export function withUnits(
  { signal, moreSignals, force }: Roles,
  { signalUnit, forceUnit, rig }: CaptureChoices,
): Roles {
  const inUnit = (column: Column, unit?: string) => ({
    ...column,
    unit: (unit && usualSymbol(unit)) ?? column.unit ?? rigChannelOf(column, rig)?.unit,
  });
  if (rateOfMotion(signal.unit) && metresPer(signalUnit && usualSymbol(signalUnit))) {
    throw new RigError(
      "wrong-unit",
      phrase`"${signal.name}" is in ${signal.unit ?? ""}, and a new name does not make that a length. Leave ${setting("signalUnit")} out: for a chain, it is integrated.`,
    );
  }
  return {
    signal: inUnit(signal, signalUnit),
    moreSignals: moreSignals?.map((more) => inUnit(more, signalUnit)),
    force: force && inUnit(force, forceUnit),
  };
}

/** A testing machine often records both its crosshead and an extensometer, which give different stiffnesses. */
function describeRivals({ signal, force }: Roles, columns: Column[], choices: CaptureChoices): Phrase {
  const others = columns.filter(({ number }) => number !== signal.number && number !== force?.number);
  const rivals = (role: "signal" | "force", isOfKind: (column: Column) => boolean) => {
    const found = choices[role] === undefined ? others.filter(isOfKind) : [];
    return found.length > 0 ? phrase` ${setting(role)} picks another: ${listColumns(found)}.` : [];
  };
  return [...rivals("signal", isDisplacement), ...rivals("force", isForce)];
}

export function describeRoles(roles: Roles, columns: Column[], choices: SettledChoices): Phrase {
  const { signal, moreSignals = [], force } = roles;
  if (force && moreSignals.length > 0) {
    const signals = [signal, ...moreSignals].map(describeColumn).join(", ");
    return phrase`The signals are ${signals}, and the force ${describeColumn(force)}.`;
  }
  if (force) {
    const role = readsTravel(choices) ? "displacement" : "signal";
    return phrase`The ${role} is ${describeColumn(signal)}, and the force ${describeColumn(force)}.${describeRivals(roles, columns, choices)}`;
  }
  const wasChosen = choices.signal === undefined && columns.length > 1;
  const choice = phrase`, the clearest vibration of ${columns.length}; ${setting("signal")} picks another`;
  return phrase`The signal is ${describeColumn(signal)}${wasChosen ? choice : ""}.`;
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
    phrase`${setting("fromS")} and ${setting("toS")} leave no samples. Choose within ${span}, counted from the first sample.`,
  );
}

/** All the rows as they were read, with the signal in the role that its unit gives it. */
export function captureOfRoles(
  timeS: Float64Array,
  { signal, moreSignals, force }: Roles,
  choices: SettledChoices,
): Capture {
  const captured = (column: Column) => capturedChannel(column, rigChannelOf(column, choices.rig));
  const isLength = metresPer(signal.unit) !== undefined || readsTravel(choices);
  const role = isLength ? "displacement" : !force && newtonsPer(signal.unit) ? "force" : "vibration";
  return {
    timeS,
    clockRelativeU: choices.rig?.clockRelativeU,
    ...(force && { force: captured(force) }),
    [role]: captured(signal),
    ...(moreSignals?.length && { moreSignals: moreSignals.map(captured) }),
    bandHz: choices.bandHz,
    setPointN: choices.setPointN,
  };
}

/** The chosen stretch of a capture of whole `columns`, once its channels are aligned. */
export function alignedStretch(
  asRead: Capture,
  columns: Column[],
  choices: CaptureChoices,
  recorded?: Recorded,
): Capture {
  const whole = aligned(asRead, columns, choices.rig, recorded);
  return sliceCapture(whole, ...windowRows(whole.timeS, choices));
}
