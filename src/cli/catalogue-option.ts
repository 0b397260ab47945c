import { existsSync, statSync } from "node:fs";
import { basename, resolve } from "node:path";
import type { Command } from "commander";
import { DEFAULT_DATA_DIR, setCatalogueFolders } from "../core/catalogue-folders.ts";
import { isSessionFolder } from "../storage/session-layout.ts";

/** As deep as sessions are looked for in a data folder. */
const foldersAbove = (path: string) => ["..", "../..", "../../.."].map((up) => resolve(path, up));

/** None for a file. */
function dataFolderOf(path: string): string | [] {
  if (!isSessionFolder(path)) return statSync(path).isDirectory() ? path : [];
  const above = foldersAbove(path);
  return above.find((folder) => basename(folder) === DEFAULT_DATA_DIR) ?? above[0];
}

/** The catalogue is that of --data-dir, or else of the data folder that the command's sources lie in. */
function findCatalogue(command: Command): void {
  const { dataDir, rig = [] } = command.opts<{ dataDir?: string; rig?: string | string[] }>();
  const paths = [...command.args, rig].flat().filter((path) => existsSync(path));
  const named = dataDir === undefined ? [] : [dataDir];
  setCatalogueFolders([
    ...named,
    ...paths.flatMap(dataFolderOf),
    DEFAULT_DATA_DIR,
    ...paths.flatMap(foldersAbove),
  ]);
}

/** Lets a command and its subcommands name the specimens that are kept with the data. */
export function addCatalogue(command: Command): void {
  if (command.commands.length > 0) return command.commands.forEach(addCatalogue);
  if (!command.options.some(({ long }) => long === "--data-dir")) {
    command.option("--data-dir <dir>", "the data folder whose saved specimens may be named");
  }
  command.hook("preAction", findCatalogue);
}
