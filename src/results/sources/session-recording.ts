import { counted } from "../../core/number-text.ts";
import { phrase, setting } from "../../core/phrase.ts";
import { RigError } from "../../core/rig-error.ts";
import { SampleBuffer } from "../../core/sample-buffer.ts";
import { wordedRemarks, type ReadOptions } from "../../formats/table/table.ts";
import { readSamples } from "../../pipeline/session-samples.ts";
import { openSession } from "../../storage/session-reader.ts";
import { summariseSession } from "../../storage/session-summary.ts";

/** The samples that `export` writes, in one piece. */
export async function sessionRecording(path: string, { rateHz, wording }: ReadOptions) {
  const session = await openSession(path);
  const { rig, revision, simulated, health } = await summariseSession(session);
  const buffer = new SampleBuffer();
  for await (const batch of readSamples(session)) buffer.append(batch);
  const recording = { ...buffer.view(), simulated };
  if (recording.timeS.length === 0)
    throw new RigError("no-samples", phrase`${{ path }} has no samples. Record it again.`);

  const breaks = health ? health.gaps + health.reconnects : 0;
  const warnings = [
    breaks > 0 && {
      code: "gaps",
      message: `Samples are missing in ${counted(breaks, "place")}, where the time takes a longer step.`,
    },
    rateHz !== undefined && {
      code: "option-unused",
      message: phrase`${setting("rateHz")} was not used: a session has its own times.`,
    },
  ].filter((warning) => warning !== false);
  const assumptions = [`A session of "${rig}", with the calibration of its revision ${revision}.`];
  return { recording, ...wordedRemarks({ assumptions, warnings }, wording) };
}
