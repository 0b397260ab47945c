import { join } from "node:path";
import { readRigFile } from "../../src/rig/rig-file.ts";
import { createSession } from "../../src/storage/session-writer.ts";
import { ROOT } from "./system.ts";

/** Stores a set of results as a finished session of the example rig of its kind, and gives its manifest. */
export async function storeSet(dir, { specimen, results }, details = {}, health = undefined) {
  const rig = { ...readRigFile(join(ROOT, `examples/rigs/${specimen.kind}.yaml`)), specimen };
  const onError = (error) => {
    throw error;
  };
  const writer = await createSession(dir, { rig, simulated: true, onError, ...details });
  writer.append({ hostMs: 0, kind: "bytes", bytes: Buffer.from(`the raw data of ${dir}\n`) });
  for (const result of results) writer.addResult(result);
  if (health) writer.addHealth(1000, health);
  await writer.close();
  return writer.manifest;
}
