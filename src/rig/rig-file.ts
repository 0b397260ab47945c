import { existsSync, mkdirSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseDocument, stringify } from "yaml";
import { fileError, RigError } from "../core/rig-error.ts";
import { readYamlFile, readYamlText } from "../core/yaml-file.ts";
import { parseYaml } from "../core/yaml-text.ts";
import { rigSchema, type Rig, type RigChannel } from "./rig-schema.ts";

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

function replaceFile(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.new`, text, { flush: true });
    renameSync(`${path}.new`, path);
  } catch (error) {
    throw fileError("write", path, error);
  }
}
