import { readYamlFile } from "../core/yaml-file.ts";
import { rigSchema, type Rig } from "./rig-schema.ts";

export function readRigFile(path: string): Rig {
  return readYamlFile(path, rigSchema);
}
