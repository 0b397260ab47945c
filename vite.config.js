import { join } from "node:path";
import { defineConfig } from "vite";

export default defineConfig({
  root: join(import.meta.dirname, "src/dashboard/app"),
  build: { outDir: join(import.meta.dirname, "dist/app"), emptyOutDir: true },
  logLevel: "warn",
});
