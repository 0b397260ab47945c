import { access } from "node:fs/promises";
import { parse, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { z } from "zod";
import type { OwnModel } from "../../analysis/validation/own-model.ts";
import { fileError, messageOf, RigError } from "../../core/rig-error.ts";
import { label, parseValue } from "../../core/yaml-text.ts";
import { readTable } from "../../formats/read-table.ts";
import { SPECIMENS } from "../../runs/kinds.ts";
import { tableModel } from "./table-model.ts";

const moduleSchema = z.strictObject({
  kind: z.enum(SPECIMENS.flatMap(({ id, theory }) => (theory ? id : []))),
  name: label.optional(),
  parameters: z.record(z.string(), z.number()).optional(),
  predict: z.custom<OwnModel["predict"]>((value) => typeof value === "function", "must be a function"),
});

/** Reads a model given as values. It runs no code, so it is safe for a file that a browser sent. */
export async function readTableModel(path: string): Promise<OwnModel> {
  const { columns } = await readTable(path);
  return tableModel(parse(path).name, columns);
}

async function importModel(path: string): Promise<OwnModel> {
  await access(path).catch((error) => Promise.reject(fileError("read", path, error)));
  let exported: unknown;
  try {
    ({ default: exported } = (await import(pathToFileURL(resolve(path)).href)) as { default?: unknown });
  } catch (cause) {
    const [reason] = messageOf(cause).split("\n");
    throw new RigError("bad-model", `The model ${path} does not load: ${reason}. Correct it.`, { cause });
  }
  if (exported === undefined) {
    throw new RigError(
      "bad-model",
      `${path} has no default export. Export { kind, name, parameters, predict }.`,
    );
  }
  const { name = parse(path).name, ...model } = parseValue(exported, moduleSchema, `The model ${path}`);
  return { ...model, name };
}

/** A model named on the command line: a JavaScript module, which is run, or else a table. */
export function readOwnModel(path: string): Promise<OwnModel> {
  return /\.[cm]?js$/i.test(path) ? importModel(path) : readTableModel(path);
}
