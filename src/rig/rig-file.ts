import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { isMap, parseDocument, stringify, type Document } from "yaml";
import { phrase } from "../core/phrase.ts";
import { renameWithRetrySync } from "../core/rename.ts";
import { fileError, RigError } from "../core/rig-error.ts";
import { readYamlFile, readYamlText } from "../core/yaml-file.ts";
import { label, parseValue, parseYaml } from "../core/yaml-text.ts";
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
      phrase`${{ path }} lists no channel "${channel.name}". Add it there, then save again.`,
    );
  }
  const document = parseDocument(text);
  if (channel.unit) document.setIn(["channels", position, "unit"], channel.unit);
  document.setIn(["channels", position, "calibration"], document.createNode(channel.calibration));
  replaceFile(path, document.toString({ lineWidth: 0 }));
}

/** Writes the device's id into a rig file, below the rig's name, and gives it as the file has it. The rest stays. */
export function saveDeviceId(path: string, given: string): string {
  const deviceId = parseValue(given, label, "The device's id");
  const text = readYamlText(path);
  const saved = parseYaml(text, rigSchema, path).deviceId;
  if (saved === deviceId) return deviceId;
  if (saved !== undefined) {
    throw new RigError("other-device", `${path} now names "${saved}". Start rigscope again to use that one.`);
  }
  const document: Document = parseDocument(text);
  if (isMap(document.contents)) {
    const { items } = document.contents;
    const place = items.findIndex(({ key }) => String(key) === "name") + 1;
    items.splice(place, 0, document.createPair("deviceId", deviceId));
  }
  replaceFile(path, document.toString({ lineWidth: 0 }));
  return deviceId;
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
export function saveRefit(
  path: string,
  { specimen, limits, keep }: Pick<Rig, "specimen" | "limits" | "keep">,
  catalogue?: string,
): void {
  const text = readYamlText(path);
  parseYaml(text, rigSchema, path);
  const document = parseDocument(text);
  const before = (document.toJS() as { specimen?: Settings }).specimen ?? {};
  if (specimen) rewrite(document, ["specimen"], specimenAsWritten({ ...specimen }, before, catalogue));
  rewrite(document, ["limits"], limits);
  if (keep) rewrite(document, ["keep"], keep);
  const changed = document.toString({ lineWidth: 0 });
  parseYaml(changed, rigSchema, path);
  replaceFile(path, changed);
}

function replaceFile(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    // A rig file may be a link to a shared one, or have the line ends of Windows, and stays so.
    const target = existsSync(path) ? realpathSync(path) : path;
    const lineEnd = existsSync(target) && readFileSync(target).includes("\r") ? "\r\n" : "\n";
    writeFileSync(`${target}.new`, text.replaceAll("\n", lineEnd), { flush: true });
    renameWithRetrySync(`${target}.new`, target);
  } catch (error) {
    throw fileError("write", path, error);
  }
}
