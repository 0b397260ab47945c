import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import rigscope from "./scripts/lint-rules.js";

export default defineConfig(
  { ignores: ["dist", "rigscope-data"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["test/**/*.ts"], extends: [tseslint.configs.recommended] },
  {
    files: ["{firmware-protocol,src,simulators,benchmarks,grafana}/**/*.{ts,tsx}"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { rigscope },
    rules: {
      "rigscope/layers": "error",
      "rigscope/no-cycles": "error",
      "@typescript-eslint/no-non-null-assertion": "error",
      "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true, argsIgnorePattern: "^_" }],
      eqeqeq: "error",
    },
  },
  {
    files: ["src/**/*.{ts,tsx}"],
    ignores: ["src/{test-kinds,specimens}/**"],
    rules: { "rigscope/kinds": "error" },
  },
  {
    files: ["src/**/*.{ts,tsx}"],
    ignores: ["src/cli/**", "src/dashboard/app/**"],
    rules: { "rigscope/no-flags": "error" },
  },
);
