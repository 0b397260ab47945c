import { randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import { mkdir, readdir, rm, stat, utimes } from "node:fs/promises";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { z } from "zod";
import { fileError, RigError } from "../../core/rig-error.ts";
import { decimal } from "../../core/yaml-text.ts";
import { route } from "../requests/route.ts";

const UPLOADS = ".uploads";
const LARGEST_BYTES = 2e9;
/** An upload is a working copy: the original stays with whoever sent it. */
const KEPT_FOR_MS = 7 * 24 * 3600_000;

/** The copy takes the file's own time of change, which may be all that dates the test. */
const uploadSchema = z.object({
  name: z.string().min(1).max(1000),
  modifiedMs: decimal(z.number().min(0).max(1e13)).optional(),
});

/** A name that every file system takes. It keeps the ending, which tells the format. */
function safeName(name: string): string {
  const plain = name.replace(/[\p{C}<>:"/\\|?*]/gu, "_").replace(/^[. ]+|[. ]+$/g, "");
  const short = [...plain].slice(-60).join("") || "file";
  return /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(short) ? `_${short}` : short;
}

async function* limited(body: Readable): AsyncIterable<Buffer> {
  let bytes = 0;
  for await (const chunk of body.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    if (bytes > LARGEST_BYTES) {
      throw new RigError("too-large", "The file is over 2 GB. Use the command line for one so large.");
    }
    yield chunk;
  }
}

async function removeOld(uploads: string): Promise<void> {
  for (const folder of (await readdir(uploads)).map((name) => join(uploads, name))) {
    const found = await stat(folder).catch(() => undefined);
    if (found && Date.now() - found.mtimeMs > KEPT_FOR_MS) await rm(folder, { recursive: true, force: true });
  }
}

/** Stores the bytes in a folder of their own, and gives the file's name within the data folder. */
async function store(
  dataDir: string,
  { name, modifiedMs }: z.output<typeof uploadSchema>,
  body: Readable,
): Promise<string> {
  const folder = `${UPLOADS}/${randomUUID()}`;
  const file = `${folder}/${safeName(name)}`;
  try {
    await mkdir(join(dataDir, folder), { recursive: true });
    await removeOld(join(dataDir, UPLOADS));
    await pipeline(limited(body), createWriteStream(join(dataDir, file)));
    if (modifiedMs !== undefined) await utimes(join(dataDir, file), new Date(), new Date(modifiedMs));
    return file;
  } catch (error) {
    await rm(join(dataDir, folder), { recursive: true, force: true });
    throw fileError("write", file, error);
  }
}

export const routes = [
  route({
    method: "POST",
    path: "/uploads",
    input: uploadSchema,
    handle: async ({ lab, input, body }) => ({ file: await store(lab.dataDir, input, body) }),
  }),
];
