import { dirname, join, relative, resolve } from "node:path";
import { defineConfig } from "vitest/config";

const root = import.meta.dirname;

/**
 * `npm test` has just built, and tests what users run: its imports of the source lead to the build, which Node loads
 * itself. That also spares each worker thread from compiling the source again. A bare `vitest` tests the source.
 */
const useTheBuild = {
  name: "use-the-build",
  enforce: "pre",
  resolveId(source, importer) {
    if (!source.startsWith(".") || !importer) return null;
    const path = relative(root, resolve(dirname(importer), source));
    const isBuilt =
      /^(src|simulators|firmware-protocol)[\\/].*\.ts$/.test(path) && !/[\\/]app[\\/]/.test(path);
    return isBuilt ? join(root, "dist", path.replace(/\.ts$/, ".js")) : null;
  },
};

/** Its simulated devices keep real time on two ports, which they cannot while other tests take the processors. */
const IN_REAL_TIME = "test/dashboard/connect-view.test.ts";

export default defineConfig({
  plugins: process.env.npm_lifecycle_event === "test" ? [useTheBuild] : [],
  test: {
    projects: [
      { extends: true, test: { name: "all", include: ["test/**/*.test.ts"], exclude: [IN_REAL_TIME] } },
      { extends: true, test: { name: "alone", include: [IN_REAL_TIME], sequence: { groupOrder: 1 } } },
    ],
    server: { deps: { external: [/\/dist\//] } },
    // These only end a hung test. Speed is measured by `npm run bench`.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000 } },
    maxWorkers: 4,
    // Files share their process, so that modules, threads and the browser start once in each and not for every file.
    isolate: false,
  },
});
