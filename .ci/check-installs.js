// Installs rigscope outside the checkout, from `npm pack` and from a git URL, and tries each as a user would.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";

const root = join(import.meta.dirname, "..");
const scratch = mkdtempSync(join(tmpdir(), "rigscope-install-"));
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, encoding: "utf8" });

function checkAnalyze(dir, rigscope) {
  const swing = (timeS) => Math.exp(-2 * timeS) * Math.cos(2 * Math.PI * 10 * timeS);
  const rows = Array.from({ length: 2000 }, (_, i) => `${i / 1000},${swing(i / 1000).toFixed(5)}`);
  writeFileSync(join(dir, "decay.csv"), ["time,tip", ...rows].join("\n"));
  const [decay] = JSON.parse(
    run(dir, rigscope, "analyze", "decay.csv", "--json", "--plot", "decay.png"),
  ).decays;
  assert.ok(Math.abs(decay.logDecrement.value - 0.2) < 0.002, "analyze should find δ = 2/10");
}

async function checkDemo(dir, rigscope) {
  const demo = spawn(rigscope, ["demo", "--http-port", "0"], {
    cwd: dir,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = once(demo, "close");
  try {
    const [line] = await once(createInterface(demo.stdout), "line", { signal: AbortSignal.timeout(60_000) });
    const [url] = line.match(/http:\S+/);
    const get = async (path) => (await fetch(url + path)).text();
    const [script] = (await get("/")).match(/\/assets\/[^"]+\.js/);
    assert.ok((await fetch(url + script)).ok, "the page's script should load");
    let results = [];
    for (let tries = 0; tries < 300 && results.length === 0; tries++) {
      await sleep(100);
      results = JSON.parse(await get("/api/benches/chain-rig/results"));
    }
    assert.ok(results[0]?.chain.curve.length > 0, "the demo should give a ψ curve");
  } finally {
    demo.kill();
    await ended;
  }
}

async function check(name, source) {
  const dir = join(scratch, name);
  mkdirSync(dir);
  writeFileSync(join(dir, "package.json"), "{}");
  run(dir, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", source);
  const rigscope = join(dir, "node_modules/.bin/rigscope");
  checkAnalyze(dir, rigscope);
  await checkDemo(dir, rigscope);
  run(dir, process.execPath, "--input-type=module", "-e", 'import { analyseDecays } from "rigscope";');
  console.log(`Installed from ${name}: demo, analyze and the library work.`);
}

try {
  // `npm ci` has just built it. The install from git builds it again.
  const [{ filename }] = JSON.parse(
    run(root, "npm", "pack", "--ignore-scripts", "--json", "--pack-destination", scratch),
  );
  await check("pack", join(scratch, filename));
  await check("git", `git+${pathToFileURL(root)}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
