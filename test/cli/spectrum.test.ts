import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Random } from "../../simulators/parts/random.ts";
import { expectWithin } from "../support/close-to.ts";
import { runInThisProcess } from "../support/command.ts";
import { ROOT, scratchDir } from "../support/system.ts";

const spectra = async (...args) =>
  JSON.parse((await runInThisProcess("spectrum", [...args, "--json"])).stdout);

/** Four seconds at 500 Hz: a sine of 2 m/s² that steps from 50 to 80 Hz half-way, and a force that is only noise. */
function humming(timeOf = (row) => row / 500) {
  const random = new Random(1);
  const rows = Array.from({ length: 2000 }, (_, row) => {
    const swing = 2 * Math.sin((2 * Math.PI * (row < 1000 ? 50 : 80) * row) / 500);
    return `${timeOf(row)},${swing + 0.01 * random.normal()},${random.normal()}\n`;
  });
  const path = join(scratchDir(), "hum.csv");
  writeFileSync(path, `time (s),a (m/s2),force (N)\n${rows.join("")}`);
  return path;
}

test("every channel of a file gets its density, with its unit, as JSON, CSV and a picture", async () => {
  const path = humming();
  const { channels, assumptions } = await spectra(
    path,
    "--to",
    2,
    "--out",
    `${path}.csv`,
    "--plot",
    `${path}.svg`,
  );
  expect(channels.map(({ name, densityUnit, peaks }) => [name, densityUnit, peaks.length])).toEqual([
    ["a", "(m/s2)²/Hz", 1],
    ["force", "N²/Hz", 0],
  ]);
  expect(assumptions.join(" ")).not.toMatch(/signal is/);
  expectWithin(channels[0].peaks[0].frequencyHz.value, 50, 0.01);
  const [heading, , line] = readFileSync(`${path}.csv`, "utf8").split(/\r?\n/);
  expect(heading).toBe("frequency (Hz),a ((m/s2)²/Hz),a u,force (N²/Hz),force u");
  expect(line.split(",").map(Number).slice(0, 2)).toEqual([
    channels[0].frequencyHz[1],
    channels[0].density[1],
  ]);
  expect(readFileSync(`${path}.svg`, "utf8")).toContain("Density, N²/Hz");
});

test("a channel, a window, a resolution and bands can be chosen", async () => {
  const flags = ["--signal", "a", "--from", 2, "--resolution", 2, "--band", "40,60", "--band", "70,90"];
  const { stdout } = await runInThisProcess("spectrum", [humming(), ...flags]);
  expect(stdout).toMatch(/1\.953 Hz apart[^]*40 to 60 +0\.00\d+ ± [^]*70 to 90 +1\.41\d+ ± /);
  expect(stdout).not.toContain("force");
});

test("where a file's time starts again, the two sides are averaged apart", async () => {
  const { warnings, channels } = await spectra(
    humming((row) => (row % 1000) / 500),
    "--signal",
    "a",
  );
  expect(warnings.map(({ code }) => code)).toEqual(["time-restarts", "gaps"]);
  expect(channels[0].averages).toBe(2 * 6);
});

test("each run of a MATLAB file that has times of its own is given", async () => {
  const { channels } = await spectra(join(ROOT, "test/fixtures/arrays/runs.mat"));
  expect(channels.map(({ name, rateHz }) => [name, rateHz])).toEqual([
    ["a.x", 100],
    ["b.x", 50],
  ]);
});

test("a session's window shows its pluck, marked as simulated", async () => {
  const session = join(ROOT, "test/fixtures/session-v1");
  const { decay, startS, endS } = JSON.parse(
    readFileSync(join(session, "results-1.jsonl"), "utf8").split("\n")[0],
  ).data;
  const { simulated, channels } = await spectra(session, "--from", startS, "--to", endS);
  const { peaks, densityUnit } = channels.find(({ name }) => name === "displacement");
  // The chain's frequency glides by a quarter as its swings die, and the uncertainty owns up to that.
  const { value, u } = peaks[0].frequencyHz;
  expect(Math.abs(value - decay.frequencyHz.value)).toBeLessThan(2 * u);
  expect(u).toBeLessThan(0.1 * value);
  expect([simulated, densityUnit]).toEqual([true, "mm²/Hz"]);
});

test.each([
  [["--to", 0.02], /needs 16 samples in a row/],
  [["--signal", "b"], /no column "b"/],
  [["--out", "density.uff"], /\.csv or \.json/],
])("%j is refused", async (flags, message) => {
  await expect(runInThisProcess("spectrum", [humming(), ...flags])).rejects.toThrow(message);
});

test("a refused analysis still draws the signal and its spectrum, under the reason", async () => {
  const path = humming();
  const refusal = runInThisProcess("analyze", [path, "--signal", "a", "--to", 2, "--plot", `${path}.svg`]);
  await expect(refusal).rejects.toMatchObject({ code: "nothing-found" });
  expect(readFileSync(`${path}.svg`, "utf8")).toMatch(
    /No result\..*Recording of a.*Spectral density of a: (49\.9|50\.0)/s,
  );
});
