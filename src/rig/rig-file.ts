import { existsSync, mkdirSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { isMap, parseDocument, stringify, type Document } from "yaml";
import { fileError, RigError } from "../core/rig-error.ts";
import { readYamlFile, readYamlText } from "../core/yaml-file.ts";
import { parseYaml } from "../core/yaml-text.ts";
import { rigSchema, type Rig, type RigChannel } from "./rig-schema.ts";
import { specimenSchema } from "./specimen-schema.ts";

export function readRigFile(path: string): Rig {
  return readYamlFile(path, rigSchema);
}

function rigToYaml(rig: Rig): string {
  return `# A rigscope rig file. Every setting is described in docs/rig-file.md.\n${stringify(rig)}`;
}

/** The rig's name as it appears in a file name or an address. */
export function rigId({ name }: Pick<Rig, "name">): string {
  const words = name.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["rig"];
  return [...words.join("-")].slice(0, 60).join("");
}

const rigsDir = (dataDir: string) => join(dataDir, "rigs");

/** Writes the rig into the data folder, over an earlier one of its name, and gives the file's path. */
export function saveRig(dataDir: string, rig: Rig): string {
  const path = join(rigsDir(dataDir), `${rigId(rig)}.rig.yaml`);
  replaceFile(path, rigToYaml(rig));
  return path;
}

/** The paths of the rig files that `saveRig` wrote. */
export function savedRigFiles(dataDir: string): string[] {
  const dir = rigsDir(dataDir);
  const files = existsSync(dir) ? readdirSync(dir).sort() : [];
  return files.filter((file) => file.endsWith(".yaml")).map((file) => join(dir, file));
}

/** Writes a channel's calibration and unit into a rig file. The rest of the file, comments included, stays. */
export function saveCalibration(path: string, channel: RigChannel): void {
  const text = readYamlText(path);
  const { channels } = parseYaml(text, rigSchema, path);
  const position = channels.findIndex(({ name }) => name === channel.name);
  if (position < 0) {
    throw new RigError(
      "no-channel",
      `${path} lists no channel "${channel.name}". Add it there, then save again.`,
    );
  }
  const document = parseDocument(text);
  if (channel.unit) document.setIn(["channels", position, "unit"], channel.unit);
  document.setIn(["channels", position, "calibration"], document.createNode(channel.calibration));
  replaceFile(path, document.toString({ lineWidth: 0 }));
}

type Settings = Record<string, unknown>;

const isSettings = (value: unknown): value is Settings =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Changes only the values that differ, so that the comments beside them stay. */
function rewrite(document: Document, path: string[], wanted: unknown): void {
  const node = document.getIn(path);
  if (isMap(node) && isSettings(wanted)) {
    const keys = Object.keys({ ...(node.toJS(document) as Settings), ...wanted });
    for (const key of keys) rewrite(document, [...path, key], wanted[key]);
  } else if (wanted === undefined) document.deleteIn(path);
  else
    document.setIn(path, typeof wanted === "object" ? document.createNode(wanted, { flow: true }) : wanted);
}

/** A specimen that the file names by its catalogue entry stays so: the entry, and what is set beside it. */
function specimenAsWritten(specimen: Settings, before: Settings, catalogue = before.catalogue): Settings {
  if (before.catalogue === undefined) return specimen;
  const entry: Settings = { ...specimenSchema.safeParse({ catalogue }).data };
  const own = Object.entries(specimen).filter(
    ([key, value]) => key in before || !isDeepStrictEqual(value, entry[key]),
  );
  const short = { catalogue, ...Object.fromEntries(own) };
  return isDeepStrictEqual(specimenSchema.safeParse(short).data, specimen) ? short : specimen;
}

/** Writes the rig's specimen, which may be a new `catalogue` entry, and its limits into a rig file. The rest stays. */
export function saveRefit(path: string, { specimen, limits }: Rig, catalogue?: string): void {
  const text = readYamlText(path);
  parseYaml(text, rigSchema, path);
  const document = parseDocument(text);
  const before = (document.toJS() as { specimen?: Settings }).specimen ?? {};
  if (specimen) rewrite(document, ["specimen"], specimenAsWritten({ ...specimen }, before, catalogue));
  rewrite(document, ["limits"], limits);
  const changed = document.toString({ lineWidth: 0 });
  parseYaml(changed, rigSchema, path);
  replaceFile(path, changed);
}

function replaceFile(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.new`, text, { flush: true });
    renameSync(`${path}.new`, path);
  } catch (error) {
    throw fileError("write", path, error);
  }
}
