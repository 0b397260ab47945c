// The fixtures are a simulated chain at 1000 N, 5.5 s at 2 kHz, as format version 1 stores it. They must never be made again.
import { join } from "node:path";
import { expect, test } from "vitest";
import { readSessionRecording } from "../../src/pipeline/session-samples.ts";
import { keptResults } from "../../src/storage/annotations.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { summariseSession } from "../../src/storage/session-summary.ts";
import { expectWithin } from "../support/close-to.ts";
import { ROOT } from "../support/system.ts";

test.for(["session-v1", "session-v1.rigscope"])("%s still opens with all that it holds", async (name) => {
  const session = await openSession(join(ROOT, "test/fixtures", name));
  expect(await summariseSession(session)).toMatchObject({
    state: "finished",
    simulated: true,
    operator: "Оператор 1",
    specimen: "PR-12.7-1820-1",
    revision: 2,
    runs: 3,
    notes: ["Цепь смазана"],
    durationS: 5.5,
  });
  expect((await keptResults(session)).map(({ run }) => run)).toEqual([1, 3]);

  // The second revision takes the gauge factor as 2.1 in place of 2. The gauge's noise is well under 0.5 %.
  const [recorded] = await session.results(1);
  expectWithin(recorded.chain.staticTensionN.value, 1000, 0.5);
  const { timeS, channels } = await readSessionRecording(session);
  expect(timeS).toHaveLength(11_000);
  expectWithin(channels[1].values[0], (1000 * 2) / 2.1, 0.5);
});
