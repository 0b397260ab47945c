import { z } from "zod";
import { decimal } from "../core/yaml-text.ts";

/** No gearbox comes near these, and within them no power of a setting overflows. */
const SMALLEST = 1e-6;
const LARGEST = 1e12;

export const between = (least: number, greatest: number) => decimal(z.number().min(least).max(greatest));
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
      context.addIssue({ code: "custom", path: [given[1]], message: `cannot be given with ${given[0]}` });
    } else if (required && given.length === 0) {
      context.addIssue({ code: "custom", message: `needs ${keys.join(" or ")}` });
    }
  };
}

/** A refinement for a setting that means nothing without another. */
export function goesWith<Key extends string>(key: Key, needed: Key) {
  return (settings: Partial<Record<Key, unknown>>, context: z.RefinementCtx) => {
    if (settings[key] === undefined || settings[needed] !== undefined) return;
    context.addIssue({ code: "custom", path: [key], message: `needs ${needed} beside it` });
  };
}
