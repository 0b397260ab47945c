import { join } from "node:path";
import { expect } from "vitest";
import { parse } from "yaml";
import { parseValue } from "../../src/core/yaml-text.ts";
import { descriptionSchema } from "../../src/gearbox/description.ts";
import { readExamples } from "../../src/gearbox/examples.ts";
import { readRigFile } from "../../src/rig/rig-file.ts";
import { createSession } from "../../src/storage/session-writer.ts";
import { bearingSet } from "../support/campaign.ts";
import { ROOT } from "../support/system.ts";

const EXAMPLES = Object.fromEntries(readExamples().map(({ name, text }) => [name, parse(text)]));

/** A shipped description, with changes laid over its sections. */
export function example(name, changes = {}) {
  const settings = structuredClone(EXAMPLES[name]);
  for (const [section, values] of Object.entries(changes))
    settings[section] = { ...settings[section], ...values };
  return parseValue(settings, descriptionSchema, name);
}

/** Stores a session: by default, three simulated load cycles to 14.7 kN on a 6209 with a 0.1 mm film. */
export async function storeBearingSession(dir, { kind = "bearing", results = bearingSet().results } = {}) {
  const rig = readRigFile(join(ROOT, `examples/rigs/${kind}.yaml`));
  const writer = await createSession(dir, {
    rig,
    simulated: true,
    onError: (error) => expect.unreachable(error.message),
  });
  for (const result of results) writer.addResult(result);
  await writer.close();
  return dir;
}
