import { sliceRecording, type Recording } from "../core/recording.ts";
import { SampleBuffer } from "../core/sample-buffer.ts";
import type { Rig } from "../rig/rig-schema.ts";
import type { Session } from "../storage/session-types.ts";
import type { Circumstances } from "./captures.ts";
import { SampleStream, type Streamed } from "./sample-stream.ts";

/** The rig of the latest revision, with any corrected calibration. */
export async function latestRig(session: Session): Promise<Rig> {
  return (await session.revisions()).at(-1)?.rig ?? session.manifest.rig;
}

function samplesIn(streamed: Streamed[]): Recording[] {
  return streamed.flatMap((item) => (item.kind === "samples" ? [item.calibrated] : []));
}

export async function* samplesOf(session: Session, stream: SampleStream): AsyncIterable<Recording> {
  for await (const record of session.records()) yield* samplesIn(stream.take(record));
  yield* samplesIn(stream.end());
}

/** A session's calibrated readings in order, with none made up between them, a batch at a time and in bounded memory. */
export async function* readSamples(session: Session, rig?: Rig): AsyncIterable<Recording> {
  const options = { ...session.manifest, removesSkew: true };
  yield* samplesOf(session, new SampleStream(rig ?? (await latestRig(session)), options));
}

/** The journal is read this far beyond a stretch, to judge the clock and to see what interrupted the last run. */
const READ_ON_S = 60;

/** A stretch of a session in one piece, as it was read, all of it by default, with what is known against it. */
export async function readSessionRecording(
  session: Session,
  { fromS = -Infinity, toS = Infinity, rig }: { fromS?: number; toS?: number; rig?: Rig } = {},
): Promise<Recording & { circumstances: Circumstances }> {
  const buffer = new SampleBuffer();
  const stream = new SampleStream(rig ?? (await latestRig(session)), session.manifest);
  for await (const batch of samplesOf(session, stream)) {
    if (batch.timeS[0] >= toS + READ_ON_S) break;
    const wanted = sliceRecording(batch, fromS, toS);
    if (wanted.timeS.length > 0) buffer.append(wanted);
  }
  return { ...buffer.view(), simulated: stream.simulated, circumstances: stream.circumstances(fromS, toS) };
}
