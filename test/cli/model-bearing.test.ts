import { expect, test } from "vitest";
import { runCli, runCliJson } from "../support/cli.ts";

test("with no options it prints the worked table, [C] and the thickest film", async () => {
  const { stdout } = await runCli(["model", "bearing"]);
  expect(stdout).toMatch(/78\.77.*\n.*134\.35.*\n.*75\.90 +0\.676 .*191\.96/);
  expect(stdout).toMatch(/\[C\]: 70\.13 N\/µm\nThickest film/);
});

test("a named bearing has no film, and one load gives its figures at the top of the JSON", async () => {
  const answer = await runCliJson(["model", "bearing", "--bearing", 6205, "--load", 1000]);
  expect(answer.deflectionUm).toBeCloseTo(14.79, 2);
  expect(answer.secantNPerUm).toBeCloseTo(1000 / 14.79, 1);
});

test("an impossible film is refused in one line", async () => {
  const { status, stdout, stderr } = await runCli(["model", "bearing", "--poisson", "0,5"]);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(/^.*poisson must be below 0\.5.*\n$/);
});
