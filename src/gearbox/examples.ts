import { readdirSync } from "node:fs";
import { packageFile } from "../core/package-files.ts";
import { readYamlText } from "../core/yaml-file.ts";
import { parseYaml } from "../core/yaml-text.ts";
import { descriptionSchema } from "./description.ts";

export interface Example {
  name: string;
  title: string;
  text: string;
}

/** The shipped descriptions: each one's path, by its name without the ending. */
export function exampleFiles(): Map<string, string> {
  const names = readdirSync(packageFile("examples", "gears")).map((file) => file.replace(/\.yaml$/, ""));
  return new Map(names.sort().map((name) => [name, packageFile("examples", "gears", `${name}.yaml`)]));
}

export function readExamples(): Example[] {
  return [...exampleFiles()].map(([name, path]) => {
    const text = readYamlText(path);
    return { name, title: parseYaml(text, descriptionSchema, path).name ?? name, text };
  });
}
