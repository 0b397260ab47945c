import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import { relative, resolve, sep } from "node:path";
import tseslint from "typescript-eslint";

const PURE = ["src/core", "src/models", "src/analysis", "src/charts"];
const BELOW_STORAGE = [...PURE, "src/rig", "firmware-protocol", "src/acquisition"];
const BELOW_BENCH = [...BELOW_STORAGE, "src/storage", "src/formats"];

/** What each folder may import: `code`, and `types` alone. docs/architecture.md gives the reasons. */
const LAYERS = {
  "firmware-protocol": { code: [] },
  "src/core": { code: [] },
  "src/models": { code: ["src/core"] },
  "src/analysis": { code: ["src/core", "src/models"] },
  "src/charts": { code: PURE, types: BELOW_BENCH },
  "src/rig": { code: ["src/core"], types: ["src/models"] },
  "src/acquisition": { code: ["src/core", "src/rig", "firmware-protocol"] },
  "src/storage": { code: ["src/core", "src/rig"], types: BELOW_STORAGE },
  "src/formats": { code: ["src/core", "src/charts"], types: BELOW_BENCH },
  "src/bench": { code: BELOW_BENCH },
  "src/dashboard/app": { code: [...PURE, "src/dashboard/shared"], types: ["src", "firmware-protocol"] },
  "src/dashboard": { code: ["src/core", "src/bench"], types: BELOW_BENCH },
  simulators: { code: ["src/core", "firmware-protocol", "src/storage"] },
};

const inside = (path, folder) => path.startsWith(`${folder}/`);
const fromRoot = (path) => relative(import.meta.dirname, path).replaceAll(sep, "/");

const layers = {
  create(context) {
    const own = Object.keys(LAYERS).find((folder) => inside(fromRoot(context.filename), folder));
    if (!own) return {};
    const { code, types = [] } = LAYERS[own];
    const check = (node) => {
      if (!node.source?.value?.startsWith(".")) return;
      const target = fromRoot(resolve(context.filename, "..", node.source.value));
      const typesOnly = (node.importKind ?? node.exportKind) === "type";
      if (![own, ...code, ...(typesOnly ? types : [])].some((folder) => inside(target, folder))) {
        context.report({ node, message: `${own} may not import ${target}.` });
      }
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};

export default defineConfig(
  { ignores: ["dist", "rigscope-data"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["test/**/*.ts"], extends: [tseslint.configs.recommended] },
  {
    files: ["{firmware-protocol,src,simulators,benchmarks}/**/*.{ts,tsx}"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { rigscope: { rules: { layers } } },
    rules: {
      "rigscope/layers": "error",
      "@typescript-eslint/no-non-null-assertion": "error",
      "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true, argsIgnorePattern: "^_" }],
      eqeqeq: "error",
    },
  },
);
