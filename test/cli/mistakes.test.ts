import { expect, test } from "vitest";
import { runInThisProcess } from "../support/command.ts";

function run(line) {
  const [name, ...args] = line.split(" ");
  return runInThisProcess(name, args);
}

test.each([
  ["model chain --tension 1,000", /give 1000 or 1\.000/],
  ["model chain --amplitude 15", /divided by the span/],
  ["gear pair excavatr", /no file or example .* excavator/],
  ["gear pair --teeth 13,32 --module 14 --shift 0,25", /shifts are so large/],
  ["gear supports restored-seat --uncertainty 4", /--stiffness/],
  ["export monday --out samples.xlsx", /Cannot write \.xlsx/],
])("`%s` is refused with the next step", (line, message) => expect(run(line)).rejects.toThrow(message));

test("a semicolon between two numbers shows that their commas are decimal", async () => {
  const { stdout } = await run("gear pair --teeth 13,32 --module 14 --shift 0,258;1,088 --json");
  expect(JSON.parse(stdout).shift).toEqual([0.258, 1.088]);
});

test("a film given in micrometres is called too thick", async () => {
  expect((await run("model bearing --bearing 6205 --film 100")).stdout).toMatch(/film is 100 mm.*so thick/);
});
