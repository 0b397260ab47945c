import { extname } from "node:path";
import { RigError } from "../core/rig-error.ts";
import { terminalText } from "../documents/terminal-text.ts";
import { writeParts } from "../formats/export/output-file.ts";
import { checkPictureName, writePicture } from "../formats/export/picture.ts";
import { PROFILE_FORMATS, profilesText, type ProfileFormat } from "../formats/gear-profiles.ts";
import { sheetDocument, type Calculation } from "../gearbox/sheet.ts";
import type { Outline } from "../models/gears/outline.ts";
import { EXIT, printJson } from "./output.ts";

export interface OutputFlags {
  json?: boolean;
  plot?: string;
  out?: string[];
  part?: Outline["part"];
  european?: boolean;
}

function profileFormatOf(path: string): ProfileFormat {
  const format = PROFILE_FORMATS.find((each) => extname(path).toLowerCase() === `.${each}`);
  if (format) return format;
  throw new RigError(
    "unknown-export-format",
    `Cannot write profiles to ${path}. End the name in .csv, .svg or .dxf.`,
  );
}

async function writeFiles({ sheet, outlines }: Calculation, { plot, out = [], part, european }: OutputFlags) {
  // Every name is checked before the first file is touched.
  const files = out.map((path) => ({ path, format: profileFormatOf(path) }));
  if (plot !== undefined) {
    checkPictureName(plot);
    await writePicture(plot, sheetDocument(sheet));
  }
  for (const { path, format } of files) {
    const text = profilesText(outlines?.() ?? [], format, {
      part,
      dialect: european ? "semicolon" : "comma",
    });
    await writeParts([text], path);
  }
}

/** Prints a calculation, writes its files, and sets the exit status by its checks. */
export async function present(calculation: Calculation, flags: OutputFlags): Promise<void> {
  await writeFiles(calculation, flags);
  const { sheet, figures } = calculation;
  const { checks, warnings } = sheet;
  const formulas = sheet.formulas.map(([source, text]) => ({ source, text }));
  if (flags.json) printJson({ ...figures, checks, warnings, formulas });
  else console.log(terminalText(sheetDocument(sheet)));
  if (checks.some(({ status }) => status === "fail")) process.exitCode = EXIT.limitFailed;
}
