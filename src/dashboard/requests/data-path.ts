import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { RigError } from "../../core/rig-error.ts";

/** With links followed, as far as the path exists. */
function realPath(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
}

function isBelow(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== "" && way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** The path of something that a browser names. Neither "..", an absolute path nor a link leads out of `dataDir`. */
export function dataPath(dataDir: string, name: string): string {
  const folder = resolve(dataDir);
  const path = resolve(folder, name);
  const isPlain = name.length <= 1000 && !/[\p{Cc}\\]/u.test(name) && !isAbsolute(name);
  if (isPlain && isBelow(folder, path) && isBelow(realPath(folder), realPath(path))) return path;
  throw new RigError("outside-data-folder", "That name is not inside the data folder. Choose from the list.");
}
