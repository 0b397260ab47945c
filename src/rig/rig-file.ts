import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { isMap, parseDocument, stringify, type Document } from "yaml";
import { renameWithRetrySync } from "../core/rename.ts";
import { fileError, RigError } from "../core/rig-error.ts";
import { readYamlFile, readYamlText } from "../core/yaml-file.ts";
import { label, parseValue, parseYaml } from "../core/yaml-text.ts";
import { rigSchema, type Rig } from "./rig-schema.ts";
import { specimenSchema } from "./specimen-schema.ts";
import { expandAliases, rewrite, rewriteChange, rewriteList, type Settings } from "./yaml-rewriting.ts";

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

/** A file keeps its name when its rig is renamed, so a name may be taken though no rig has it. */
function freePath(dir: string, stem: string, count = 1): string {
  const path = join(dir, `${stem}${count > 1 ? `-${count}` : ""}.rig.yaml`);
  return existsSync(path) ? freePath(dir, stem, count + 1) : path;
}

/** Writes the rig into a new file in the data folder, and gives its path. */
export function saveRig(dataDir: string, rig: Rig): string {
  const path = freePath(rigsDir(dataDir), rigId(rig));
  replaceFile(path, rigToYaml(rig));
  return path;
}

/** The paths of the rig files that `saveRig` wrote. */
export function savedRigFiles(dataDir: string): string[] {
  const dir = rigsDir(dataDir);
  const files = existsSync(dir) ? readdirSync(dir).sort() : [];
  return files.filter((file) => file.endsWith(".yaml")).map((file) => join(dir, file));
}

/** A file with a mistake is passed over. `rigscope serve` tells of it. */
export function savedRigs(dataDir: string): { rig: Rig; file: string }[] {
  return savedRigFiles(dataDir).flatMap((file) => {
    try {
      return { rig: readRigFile(file), file };
    } catch {
      return [];
    }
  });
}

export const isSavedIn = (dataDir: string, path: string) =>
  resolve(dirname(path)) === resolve(rigsDir(dataDir));

/** Moves a saved rig's file, with its calibration, to where it is no longer started. */
export function putRigAside(path: string): void {
  const dir = join(dirname(path), "removed");
  try {
    mkdirSync(dir, { recursive: true });
    renameWithRetrySync(path, freePath(dir, basename(path).replace(/(\.rig)?\.yaml$/, "")));
  } catch (error) {
    throw fileError("write", path, error);
  }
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
  saveIfSound(path, document);
}

export interface RigEdit {
  before: Rig;
  after: Rig;
  /** For each channel and further device of `after`, its name in `before`. */
  was: Record<"channels" | "devices", (string | undefined)[]>;
}

/** Writes only what the edit changes. So what was typed into the file since it was read stays too. */
export function saveEdit(path: string, { before, after, was }: RigEdit): void {
  const text = readYamlText(path);
  parseYaml(text, rigSchema, path);
  const document = parseDocument(text);
  expandAliases(document);
  const lists = { channels: undefined, devices: undefined };
  rewriteChange(document, [], { ...after, ...lists }, { ...before, ...lists });
  // The command line may have hidden the adapter that the file knows, which would outrank a new path.
  if (after.port.path !== before.port.path) rewrite(document, ["port", "usb"], after.port.usb);
  for (const key of ["devices", "channels"] as const)
    rewriteList(document, key, after[key] ?? [], before[key] ?? [], was[key]);
  saveIfSound(path, document);
}

function saveIfSound(path: string, document: Document): void {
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
