import { readdirSync } from "node:fs";
import { packageFile } from "../../core/package-files.ts";

/** The shipped descriptions: each one's path, by its name without the ending. */
export function exampleFiles(): Map<string, string> {
  const names = readdirSync(packageFile("examples", "gears")).map((file) => file.replace(/\.yaml$/, ""));
  return new Map(names.sort().map((name) => [name, packageFile("examples", "gears", `${name}.yaml`)]));
}
