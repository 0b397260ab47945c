import { z } from "zod";
import { keyAt, phrase } from "../core/phrase.ts";
import { complain, decimal } from "../core/yaml-text.ts";

/** No gearbox comes near these, and within them no power of a setting overflows. */
const SMALLEST = 1e-6;
const LARGEST = 1e12;

export const between = (least: number, greatest: number) => decimal(z.number().min(least).max(greatest));
export const whole = (least: number, greatest: number) => decimal(z.int().min(least).max(greatest));
export const size = decimal(z.number().positive().min(SMALLEST).max(LARGEST));
export const signed = between(-LARGEST, LARGEST);
export const sizeOrZero = between(0, LARGEST);

/** The pinion's and the wheel's. */
export const both = <Each extends z.ZodType>(each: Each) =>
  z.tuple([each, each], "must be a list of two: the pinion's and the wheel's");

/** A refinement for settings that are different ways of saying one thing. */
export function oneOf<Key extends string>(keys: Key[], { required = true } = {}) {
  return (settings: Partial<Record<Key, unknown>>, context: z.RefinementCtx) => {
    const given = keys.filter((key) => settings[key] !== undefined);
    if (given.length > 1) {
      complain(context, phrase`cannot be given with ${keyAt(given[0])}`, given[1]);
    } else if (required && given.length === 0) {
      complain(
        context,
        keys.flatMap((key, i) => [i === 0 ? "needs " : " or ", keyAt(key)]),
      );
    }
  };
}

/** A refinement for a setting that means nothing without another. */
export function goesWith<Key extends string>(key: Key, needed: Key) {
  return (settings: Partial<Record<Key, unknown>>, context: z.RefinementCtx) => {
    if (settings[key] === undefined || settings[needed] !== undefined) return;
    complain(context, phrase`needs ${keyAt(needed)} beside it`, key);
  };
}
