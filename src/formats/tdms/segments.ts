import { bytesOf } from "../arrays/numbers.ts";
import { Cursor, damaged, Metadata, type RawIndex, type TdmsObject } from "./metadata.ts";

const TAG = "TDSm";
const LEAD_IN_BYTES = 28;
/** The bits of a segment's table of contents. */
const [HAS_METADATA, NEW_OBJECT_LIST, HAS_DATA, INTERLEAVED, BIG_ENDIAN] = [2, 4, 8, 32, 64];

/** Some of one channel's values, evenly spaced in the file. */
export interface Block {
  object: TdmsObject;
  index: RawIndex;
  first: number;
  stride: number;
  count: number;
  isLittleEndian: boolean;
}

/** Rows of equal width. A chunk of data is one of these for each channel, one for all of them, or one for each DAQmx card. */
interface Rows {
  count: number;
  width: number;
  members: { object: TdmsObject; index: RawIndex; offset: number }[];
}

export const isTdms = (bytes: Buffer, at = 0) => bytes.toString("latin1", at, at + TAG.length) === TAG;

function chunkLayout({ withData }: Metadata, isInterleaved: boolean): Rows[] {
  const layout: Rows[] =
    withData.at(0)?.index.daqmx?.widths.map((width) => ({ count: 0, width, members: [] })) ?? [];
  const isDaqmx = layout.length > 0;
  for (const object of withData) {
    const { index } = object;
    const { daqmx, totalBytes, count, type } = index;
    const shared = daqmx ? layout.at(daqmx.buffer) : isInterleaved ? layout.at(0) : undefined;
    if (isDaqmx !== (daqmx !== undefined) || (daqmx && shared?.width !== daqmx.widths[daqmx.buffer]))
      throw damaged();
    if (totalBytes !== undefined) layout.push({ count: 1, width: totalBytes, members: [] });
    else if (!shared) layout.push({ count, width: bytesOf(type), members: [{ object, index, offset: 0 }] });
    else {
      shared.members.push({ object, index, offset: daqmx?.offset ?? shared.width });
      shared.count = Math.max(shared.count, count);
      if (!daqmx) shared.width += bytesOf(type);
    }
  }
  return layout.filter(({ count, width }) => count * width > 0);
}

/** A segment's chunks. LabVIEW shortens every channel of a last one alike; a crash just ends it. */
function visitChunks(
  layout: Rows[],
  [start, end]: number[],
  isTorn: boolean,
  visit: (block: Omit<Block, "isLittleEndian">) => void,
) {
  const chunkBytes = layout.reduce((sum, { count, width }) => sum + count * width, 0);
  for (let chunk = start; chunkBytes > 0 && chunk < end; chunk += chunkBytes) {
    const heldBytes = isTorn ? chunkBytes : Math.min(chunkBytes, end - chunk);
    let at = chunk;
    for (const { count: declared, width, members } of layout) {
      const rows = Math.floor((declared * heldBytes) / chunkBytes);
      const count = Math.min(rows, Math.floor((end - at) / width));
      if (count > 0)
        for (const { object, index, offset } of members)
          visit({ object, index, first: at + offset, stride: width, count });
      at += rows * width;
    }
  }
}

/** Visits every block of values in file order, with its object as declared up to there. Nothing is kept of a segment. */
export function walkSegments(
  bytes: Buffer,
  visit: (block: Block) => void,
): { objects: Map<string, TdmsObject>; isCutShort: boolean } {
  const metadata = new Metadata();
  let layout: Rows[] = [];
  let at = 0;
  while (at + LEAD_IN_BYTES <= bytes.length && isTdms(bytes, at)) {
    const contents = bytes.readUInt32LE(at + 4);
    const isLittleEndian = !(contents & BIG_ENDIAN);
    const start = at + LEAD_IN_BYTES;
    const lengths = new Cursor(bytes.subarray(at + 12, start), isLittleEndian);
    // A writer that crashed leaves the greatest number as the length.
    const [end, dataStart] = [start + lengths.long(), start + lengths.long()];
    if (dataStart > Math.min(end, bytes.length)) break;
    if (contents & HAS_METADATA) {
      metadata.update(
        new Cursor(bytes.subarray(start, dataStart), isLittleEndian),
        (contents & NEW_OBJECT_LIST) > 0,
      );
      layout = [];
    }
    if (contents & HAS_DATA) {
      if (layout.length === 0) layout = chunkLayout(metadata, (contents & INTERLEAVED) > 0);
      const range = [dataStart, Math.min(end, bytes.length)];
      visitChunks(layout, range, end > bytes.length, (block) => visit({ ...block, isLittleEndian }));
    }
    at = end;
  }
  return { objects: metadata.objects, isCutShort: at !== bytes.length };
}
