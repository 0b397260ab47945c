// A recorder for tests to kill or to starve of disk. It journals a numbered line for every 2 ms, and prints each number.
import { writeSync } from "node:fs";
import { createSession } from "../../src/storage/session-writer.ts";

const [dir, padding = "0"] = process.argv.slice(2);
let timer = undefined;
try {
  const writer = await createSession(dir, {
    rig: { name: "Doomed", kind: "generic" },
    simulated: true,
    onError: (error) => {
      clearInterval(timer);
      console.error(error.message);
      void writer.close();
    },
  });
  let count = 0;
  timer = setInterval(() => {
    const bytes = Buffer.from(`${count}\n`.padStart(Number(padding)));
    writer.append({ kind: "bytes", hostMs: 2 * count, bytes });
    writeSync(1, `${count++}\n`);
  }, 2);
} catch (error) {
  console.error(error.message);
  process.exitCode = 2;
}
