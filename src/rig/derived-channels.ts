import { RigError } from "../core/rig-error.ts";
import { compileFormula, type Formula } from "./formula.ts";

interface Described {
  name: string;
  unit?: string;
  formula?: string;
  calibration?: { type: string; newtonsPerStrain?: number };
}

/** A bridge with no force constant reads microstrain. */
export function unitOf({ calibration, unit }: Described): string | undefined {
  return calibration?.type === "bridge" && calibration.newtonsPerStrain === undefined ? "µm/m" : unit;
}

/** By the channel's name. Each comes after those that it reads. */
export type Formulas = Map<string, Formula>;

interface DerivedChannels {
  formulas: Formulas;
  /** By the channel's name. Each goes on from "The formula". */
  faults: Map<string, string>;
}

/** Compiles the formulas among some channels, which may read each other, but not in a circle. */
export function derivedChannels(channels: Described[]): DerivedChannels {
  const found: DerivedChannels = { formulas: new Map(), faults: new Map() };
  const names = channels.map(({ name }) => name);

  function unitRead(name: string, readers: string[]): string | undefined {
    const channel = channels[names.indexOf(name)];
    const [formula, unit] = [channel.formula, unitOf(channel)];
    if (readers.includes(name)) {
      const circle = [...readers.slice(readers.indexOf(name)), name].join(" → ");
      throw new RigError("bad-formula", `depends on itself: ${circle}`);
    }
    if (formula === undefined || found.faults.has(name)) return unit;
    try {
      const compiled =
        found.formulas.get(name) ??
        compileFormula({ formula, unit }, names, (input) => unitRead(input, [...readers, name]));
      found.formulas.set(name, compiled);
      return compiled.unit;
    } catch (error) {
      if (!(error instanceof RigError)) throw error;
      found.faults.set(name, error.message);
      return unit;
    }
  }

  for (const name of names) unitRead(name, []);
  return found;
}

/** The channels that were read from a sensor, and that this one is, or is derived from. */
export function sensorsOf(name: string, formulas: Formulas): string[] {
  const needed = new Set([name]);
  for (const channel of needed) for (const input of formulas.get(channel)?.inputs ?? []) needed.add(input);
  return [...needed].filter((channel) => !formulas.has(channel));
}
