import { SampleBuffer } from "../core/sample-buffer.ts";
import { sliceRecording, type Recording } from "../core/recording.ts";
import type { Rig } from "../rig/rig-schema.ts";
import type { Session } from "../storage/session-types.ts";
import { SampleStream, type Streamed } from "./sample-stream.ts";

/** The rig of the latest revision, with any corrected calibration. */
export async function latestRig(session: Session): Promise<Rig> {
  return (await session.revisions()).at(-1)?.rig ?? session.manifest.rig;
}

function samplesIn(streamed: Streamed[]): Recording[] {
  return streamed.flatMap((item) => (item.kind === "samples" ? [item.calibrated] : []));
}

/** A session's calibrated samples in order, a batch at a time and in bounded memory. */
export async function* readSamples(session: Session, rig?: Rig): AsyncIterable<Recording> {
  const stream = new SampleStream(rig ?? (await latestRig(session)), session.manifest);
  for await (const record of session.records()) yield* samplesIn(stream.take(record));
  yield* samplesIn(stream.end());
}

/** A stretch of a session in one piece: all of it by default. */
export async function readSessionRecording(
  session: Session,
  { fromS = -Infinity, toS = Infinity, rig }: { fromS?: number; toS?: number; rig?: Rig } = {},
): Promise<Recording> {
  const buffer = new SampleBuffer();
  let { simulated } = session.manifest;
  for await (const batch of readSamples(session, rig)) {
    if (batch.timeS[0] >= toS) break;
    simulated ||= batch.simulated;
    const wanted = sliceRecording(batch, fromS, toS);
    if (wanted.timeS.length > 0) buffer.append(wanted);
  }
  return { ...buffer.view(), simulated };
}
