import { InvalidArgumentError, Option } from "commander";
import { DEFAULT_DATA_DIR } from "../core/catalogue-folders.ts";
import { readTypedNumber } from "../core/number-text.ts";

function numberThat(isFit: (value: number) => boolean, wanted: string): (text: string) => number {
  return (text) => {
    const { value, instead } = readTypedNumber(text);
    if (instead) throw new InvalidArgumentError(`Its comma can be read two ways, so give ${instead}.`);
    if (value === undefined || !isFit(value)) throw new InvalidArgumentError(`Give ${wanted}.`);
    return value;
  };
}

export const anyNumber = numberThat(() => true, "a number");
export const positiveNumber = numberThat((value) => value > 0, "a number above zero");
export const notNegativeNumber = numberThat((value) => value >= 0, "a number that is not negative");
export const positiveInteger = numberThat(
  (value) => Number.isInteger(value) && value > 0,
  "a whole number from 1",
);
export const portNumber = numberThat(
  (value) => Number.isInteger(value) && value >= 0 && value < 65536,
  "0 to 65535",
);

/** "13,32"; or "0,25;1,08" with decimal commas. */
export function numberList(text: string): number[] {
  const parts = text.includes(";") ? text.replaceAll(",", ".").split(";") : text.split(",");
  return parts.map(anyNumber);
}

export function numberPair(text: string): [number, number] {
  const numbers = numberList(text);
  // "1,000" and "0,05" are one number, as nobody writes a second with a leading zero.
  if (numbers.length !== 2 || /^[^;]*,0\d+\s*$/.test(text))
    throw new InvalidArgumentError('Give two numbers, such as 13,32, or "0,5;1,5" with decimal commas.');
  return [numbers[0], numbers[1]];
}

/** Gathers an option that may be given several times. */
export function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export const positiveNumbers = (text: string, earlier: number[] = []) => [...earlier, positiveNumber(text)];

export const jsonOption = () => new Option("--json", "print one JSON document and nothing else");

export const dataDirOption = () =>
  new Option("--data-dir <dir>", "the folder that holds the sessions").default(DEFAULT_DATA_DIR);

export const speedOption = (byDefault: number) =>
  new Option("--speed <x>", 'times real time, or "max"')
    .argParser((text) => (/^(max|inf|infinity)$/i.test(text) ? Infinity : positiveNumber(text)))
    .default(byDefault);

export function between(least: number, greatest: number): (text: string) => number {
  return (text) => {
    const value = anyNumber(text);
    if (value < least || value > greatest) throw new InvalidArgumentError(`Give ${least} to ${greatest}.`);
    return value;
  };
}
