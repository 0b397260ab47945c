import { expect, test } from "vitest";
import { z } from "zod";
import { parseYaml } from "../../src/core/yaml-text.ts";
import { rigSchema } from "../../src/rig/rig-schema.ts";

const repeated = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join("");
const RIG = "name: Rig\nkind: generic\n";

// Each of these takes minutes where every entry is compared with every other.
test.each([
  ["90,000 keys", RIG + repeated(90_000, (i) => `k${i}: 1\n`), "line 3: k0 is not a known setting"],
  [
    "5000 channels",
    `${RIG}channels:\n${repeated(5000, (i) => `- name: c${i}\n`)}`,
    "line 4: this list has more than 1000 entries",
  ],
  [
    "3000 aliases",
    repeated(3000, (i) => `a${i}: &a${i} 1\nb${i}: *a${i}\n`),
    "line 2: there are too many aliases",
  ],
  ["a list for a key", `${RIG}? [a]\n: 1\n`, "line 3: a setting's name cannot be a list"],
  ["endless nesting", "[".repeat(20_000), "nested too deeply"],
  ["a key given twice", `${RIG}port: { path: a }\nname: Other\n`, "line 4: name is given twice"],
  ["a key given twice in a group", `${RIG}port: { path: a, path: b }\n`, "line 3: path is given twice"],
])("a file with %s is refused at its line", (_, text, message) => {
  expect(() => parseYaml(text, rigSchema, "rig.yaml")).toThrow(message);
});

test.each(["", "%YAML 1.1\n---\n"])(
  "an ordered map is read as the list that it is written as (%j)",
  (start) => {
    expect(parseYaml(`${start}!!omap\n- a: 1\n`, z.unknown(), "file")).toEqual([{ a: 1 }]);
  },
);

test("a plan may use one alias in every step", () => {
  const text = `limits: &all [{ min: 1 }]\nsteps:\n${repeated(90, () => "- limits: *all\n")}`;
  expect(parseYaml(text, z.any(), "plan.yaml").steps[89]).toEqual({ limits: [{ min: 1 }] });
});
