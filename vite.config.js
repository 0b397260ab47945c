import { join } from "node:path";
import { defineConfig } from "vite";

export default defineConfig({
  root: join(import.meta.dirname, "src/dashboard/app"),
  // The page is one file on purpose: it comes from the same computer.
  build: { outDir: join(import.meta.dirname, "dist/app"), emptyOutDir: true, chunkSizeWarningLimit: 1000 },
  logLevel: "warn",
});
