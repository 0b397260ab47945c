// `npm run bench` runs every *.bench.ts in this folder, each in a process of its own; `npm run bench -- NAME` runs some.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";

const wanted = process.argv.slice(2);
const files = readdirSync(import.meta.dirname).filter(
  (file) => file.endsWith(".bench.ts") && (wanted.length === 0 || wanted.some((name) => file.includes(name))),
);

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const file of files) {
  console.log(`\n## ${file.replace(".bench.ts", "")}\n`);
  const { status } = spawnSync(process.execPath, [...process.execArgv, join(import.meta.dirname, file)], {
    stdio: "inherit",
  });
  if (status !== 0) process.exitCode = 1;
}
