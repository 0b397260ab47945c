// Joins the modules that `rigscope analyze` always needs into one file. Loaded one by one, they take as long as reading
// a million rows does.
import { join } from "node:path";
import { defineConfig } from "vite";

const folder = join(import.meta.dirname, "../dist/src/cli");

/** What is loaded on demand stays in its own file, and RigError must be the class that the other modules know. */
const keepApart = {
  name: "keep-apart",
  enforce: "pre",
  async resolveId(source, importer, { kind }) {
    if (kind !== "dynamic-import" && !source.endsWith("/rig-error.js")) return null;
    return { id: source.startsWith(".") ? join(importer, "..", source) : source, external: "relative" };
  },
};

export default defineConfig({
  plugins: [keepApart],
  ssr: { noExternal: ["ml-matrix", /^ml-array-/, "is-any-array", "fft.js"] },
  build: { ssr: join(folder, "analyze.js"), outDir: folder, emptyOutDir: false, minify: false },
  logLevel: "warn",
});
