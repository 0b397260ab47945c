import type { Command } from "commander";
import { RigError } from "../core/rig-error.ts";
import { terminalText } from "../documents/terminal-text.ts";
import { writeParts } from "../formats/export/output-file.ts";
import { checkPictureName, writePicture } from "../formats/export/picture.ts";
import { densityChart, spectraCsv, spectraJson, spectraSummary } from "../results/spectra/present.ts";
import { readSpectra } from "../results/spectra/read-spectra.ts";
import { readRigFile } from "../rig/rig-file.ts";
import { addReadOptions, addWindowOptions, band, fileOptionsOf, type FileFlags } from "./file-options.ts";
import { jsonOption, positiveNumber, repeatable } from "./options.ts";
import { checkOutputPath } from "./output-path.ts";

interface Flags extends Omit<FileFlags, "band"> {
  band?: [number, number][];
  resolution?: number;
  rig?: string;
  plot?: string;
  out?: string;
  european?: boolean;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  rigscope spectrum pump.tdms --plot pump.png
  rigscope spectrum run.mat --signal a1,a2 --resolution 0.5 --band 10,100 --band 100,1000
  rigscope spectrum trial --from 5 --to 20 --out density.csv`;

function checkNames({ plot, out }: Flags, source: string): void {
  if (plot !== undefined) checkPictureName(plot);
  if (out !== undefined && !/\.(csv|json)$/i.test(out)) {
    throw new RigError(
      "unknown-export-format",
      `Cannot write spectra to ${out}. End the name in .csv or .json.`,
    );
  }
  for (const path of [plot, out]) if (path !== undefined) checkOutputPath(path, [source]);
}

async function run(source: string, flags: Flags): Promise<void> {
  const { band: bandsHz, resolution: resolutionHz, plot, out } = flags;
  checkNames(flags, source);
  const rig = flags.rig === undefined ? undefined : readRigFile(flags.rig);
  const spectra = await readSpectra(source, {
    ...fileOptionsOf({ ...flags, band: undefined }),
    rig,
    bandsHz,
    resolutionHz,
  });
  const summary = spectraSummary(spectra);
  // Thousands of lines are not read by eye, so they are not indented.
  const json = () => JSON.stringify(spectraJson(spectra));
  if (plot !== undefined) {
    const charts = spectra.channels.map((channel) => densityChart(channel, spectra.simulated));
    await writePicture(plot, {
      ...summary,
      sections: [{ blocks: [{ kind: "charts", charts }] }, ...summary.sections],
    });
  }
  if (out !== undefined)
    await writeParts(
      [/\.json$/i.test(out) ? `${json()}\n` : spectraCsv(spectra, flags.european ? "semicolon" : "comma")],
      out,
    );
  console.log(flags.json ? json() : terminalText(summary));
}

export function define(command: Command): void {
  command
    .description("give each channel's averaged spectral density, its peaks and the RMS in bands")
    .argument("<source>", "a file that analyze reads, or a session")
    .option("--signal <col>", "one or several channels, by name or by number; by default all", repeatable)
    .option("--signal-unit <unit>", "their unit, such as g, where the file gives none");
  addWindowOptions(command)
    .option(
      "--resolution <hz>",
      "the greatest spacing of the lines; by default it suits the signal",
      positiveNumber,
    )
    .option(
      "--band <lo,hi>",
      "a band in Hz to give the RMS of, once or more; by default the octaves",
      (text, before: [number, number][] = []) => [...before, band(text)],
    );
  addReadOptions(command)
    .option("--rig <file>", "gives a file's columns this rig's units, formulas and filters")
    .option("--plot <file>", "draw the densities to .svg, .png or .html")
    .option("--out <file>", "write every line to .csv or .json")
    .option("--european", "CSV with semicolons and decimal commas")
    .addOption(jsonOption())
    .addHelpText("after", EXAMPLES)
    .action(run);
}
