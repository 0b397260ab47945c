import { expect, test } from "vitest";
import { anyNumber, numberPair } from "../../src/cli/options.ts";
import { decimal, parseValue } from "../../src/core/yaml-text.ts";

const READERS = [anyNumber, (text) => parseValue(text, decimal(), "Request")];

test.each([
  ["1 000", 1000],
  ["1\u00a0000,5", 1000.5],
  ["−12\u202f345\u202f678.25", -12_345_678.25],
  ["1'000", 1000],
  ["1 000,250", 1000.25],
  ["1,000.5", 1000.5],
  ["1.000,5", 1000.5],
  ["1,000,000", 1e6],
  ["1.000.000", 1e6],
  ["1.000", 1],
  ["0,125", 0.125],
  ["1000,125", 1000.125],
  [" 1,25 ", 1.25],
])("%j is %d in a flag, a request and a file", (text, value) => {
  expect(READERS.map((read) => read(text))).toEqual([value, value]);
});

test.each([
  ["1,000", /two ways.* 1000 or 1\.000/],
  ["−250,125 ", /two ways.* -250125 or -250\.125/],
  ...["1 00", "10 5", "1 0000", "0 500", "1,00,000", "1,000,5", "1.000.5", "10²"].map((text) => [
    text,
    /a number/,
  ]),
])("%j is refused by each", (text, message) => {
  for (const read of READERS) expect(() => read(text)).toThrow(message);
});

test("one number with a comma is not taken for a pair", () => {
  for (const text of ["1,000", "0,05"]) expect(() => numberPair(text)).toThrow(/two numbers/);
  expect(["0.5,0", "1,0.05", "0,05;1,088"].map(numberPair)).toEqual([
    [0.5, 0],
    [1, 0.05],
    [0.05, 1.088],
  ]);
});
