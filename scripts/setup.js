// Readies a checkout with nothing but Node: installs the dependencies when they are missing, then builds if asked.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";

const root = join(import.meta.dirname, "..");
const inRoot = (path) => join(root, path);
const SOURCES = ["src", "simulators", "firmware-protocol"];
const LAST_BUILT = "dist/app/index.html";

function runNode(script, ...args) {
  // Standard output stays clean for `npm pack --json`.
  const { status } = spawnSync(process.execPath, [script, ...args], { cwd: root, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function install() {
  // A global install from git runs this script with `global` still set in npm's environment.
  const here = ["--global=false", "--location=project", "--prefix", root, "--dry-run=false"];
  runNode(
    process.env.npm_execpath,
    "ci",
    ...here,
    "--include=dev",
    "--ignore-scripts",
    "--no-audit",
    "--no-fund",
  );
}

function isStale() {
  if (!existsSync(inRoot(LAST_BUILT))) return true;
  const builtMs = statSync(inRoot(LAST_BUILT)).mtimeMs;
  return SOURCES.map(inRoot).some((folder) =>
    readdirSync(folder, { recursive: true }).some((file) => statSync(join(folder, file)).mtimeMs > builtMs),
  );
}

function build() {
  console.error("Building rigscope…");
  rmSync(inRoot("dist"), { recursive: true, force: true });
  runNode("node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json");
  runNode("node_modules/vite/bin/vite.js", "build", "--config", "scripts/bundle-analyze.config.js");
  runNode("node_modules/vite/bin/vite.js", "build");
}

if (!existsSync(inRoot("node_modules/vite"))) install();
if (process.argv.includes("--build") || (process.argv.includes("--build-if-stale") && isStale())) build();
