import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { packageFile } from "../core/package-files.ts";
import { renameWithRetry } from "../core/rename.ts";
import { messageOf } from "../core/rig-error.ts";

/** All that the browser app may be built from. */
const SOURCES = ["dashboard/app", "dashboard/shared", "charts", "analysis", "models", "core"];
const KEPT_FOR_MS = 24 * 3600_000;
const RETRY_MS = 1000;
const MOST_ATTEMPTS = 60;

const changedMs = (file: string) => statSync(file, { throwIfNoEntry: false })?.mtimeMs;

function sourceFiles(): string[] {
  const files = SOURCES.map((folder) => packageFile("src", folder)).flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" }).map((file) => join(folder, file)),
  );
  return [...files.sort(), packageFile("vite.config.js"), packageFile("package-lock.json")];
}

function sourcesKey(): string {
  const hash = createHash("sha256");
  for (const file of sourceFiles()) hash.update(`${file} ${changedMs(file)}\n`);
  return hash.digest("hex").slice(0, 16);
}

function isUpToDate(build: string): boolean {
  const builtMs = changedMs(join(build, "index.html")) ?? -Infinity;
  return sourceFiles().every((file) => (changedMs(file) ?? 0) < builtMs);
}

function removeOldBuilds(cache: string): void {
  for (const folder of readdirSync(cache).map((name) => join(cache, name))) {
    const builtMs = changedMs(folder) ?? Infinity;
    if (Date.now() - builtMs > KEPT_FOR_MS) rmSync(folder, { recursive: true, force: true });
  }
}

/** A build appears under its final name in one step, so no process ever serves half of one. */
async function buildInto(folder: string): Promise<void> {
  const draft = mkdtempSync(`${folder}-draft-`);
  try {
    const vite = [packageFile("node_modules", "vite", "bin", "vite.js"), "build", "--outDir", draft];
    const env = { ...process.env, NODE_ENV: "production" };
    await promisify(execFile)(process.execPath, vite, { cwd: packageFile(), env });
    if (!existsSync(folder)) await renameWithRetry(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** Vite runs one build of a project at a time. Whoever comes second waits, and usually finds the build done. */
async function freshBuild(): Promise<string> {
  const cache = packageFile("node_modules", ".cache", "rigscope-app");
  mkdirSync(cache, { recursive: true });
  removeOldBuilds(cache);
  const folder = join(cache, sourcesKey());
  for (let attempt = 1; !existsSync(folder); attempt++) {
    try {
      await buildInto(folder);
    } catch (error) {
      const mustWait = messageOf(error).includes("another Vite build") && attempt < MOST_ATTEMPTS;
      if (!mustWait && !existsSync(folder)) throw error;
      await sleep(RETRY_MS);
    }
  }
  return folder;
}

/** The folder of the built browser app. Run from source, it is built first if a source has changed. */
export async function appFolder(): Promise<string> {
  const shipped = packageFile("dist", "app");
  return import.meta.url.endsWith(".ts") && !isUpToDate(shipped) ? freshBuild() : shipped;
}
