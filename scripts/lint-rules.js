// The project's own lint rules. docs/architecture.md gives their reasons.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix, relative, sep } from "node:path";

const ROOT = join(import.meta.dirname, "..");

/** These run in the browser too. Each may use those before it. */
const PURE = [
  "core",
  "models",
  "analysis",
  "charts",
  "documents",
  "kinds",
  "test-kinds",
  "specimens",
  "runs",
].map((name) => `src/${name}`);
const upTo = (folder) => PURE.slice(0, PURE.indexOf(folder));
const RECORDING = [...PURE, "firmware-protocol", "src/rig", "src/acquisition", "src/storage", "src/pipeline"];
const BELOW_RESULTS = [...RECORDING, "src/formats", "src/workers"];

/** What each folder may import: `code`, and `types` alone. */
const LAYERS = {
  "firmware-protocol": { code: [] },
  ...Object.fromEntries(PURE.map((folder) => [folder, { code: upTo(folder) }])),
  "src/workers": { code: ["src/core"] },
  "src/rig": { code: PURE },
  "src/lines": { code: ["src/core"] },
  "src/acquisition": { code: ["src/core", "src/lines", "src/rig", "firmware-protocol"] },
  "src/storage": { code: [...PURE, "src/rig"], types: ["firmware-protocol", "src/acquisition"] },
  "src/formats": { code: ["src/core", "src/lines", "src/charts", "src/documents"], types: ["src/models"] },
  "src/pipeline": { code: RECORDING },
  "src/results": { code: BELOW_RESULTS },
  "src/gearbox": { code: BELOW_RESULTS },
  "src/bench": { code: [...BELOW_RESULTS, "src/results"] },
  "src/dashboard/app": { code: [...PURE, "src/dashboard/shared"], types: ["src", "firmware-protocol"] },
  "src/dashboard": { code: [...BELOW_RESULTS, "src/results", "src/gearbox", "src/bench"] },
  simulators: { code: ["src/core", "firmware-protocol"] },
};

const inside = (path, folder) => path.startsWith(`${folder}/`);
const fromRoot = (path) => relative(ROOT, path).replaceAll(sep, "/");

/** Calls `check` with each of a file's own imports and the path that it leads to. */
function onImports(context, check) {
  const visit = (node) => {
    if (!node.source?.value?.startsWith(".")) return;
    check(node, fromRoot(join(context.filename, "..", node.source.value)));
  };
  return {
    ImportDeclaration: visit,
    ImportExpression: visit,
    ExportNamedDeclaration: visit,
    ExportAllDeclaration: visit,
  };
}

const layers = {
  create(context) {
    const own = Object.keys(LAYERS).find((folder) => inside(fromRoot(context.filename), folder));
    if (!own) return {};
    const { code, types = [] } = LAYERS[own];
    return onImports(context, (node, target) => {
      const typesOnly = (node.importKind ?? node.exportKind) === "type";
      if ([own, ...code, ...(typesOnly ? types : [])].some((folder) => inside(target, folder))) return;
      context.report({ node, message: `${own} may not import ${target}.` });
    });
  },
};

/** The folders that each folder imports from, types included. */
function folderGraph() {
  const graph = new Map();
  const files = ["src", "simulators", "firmware-protocol"]
    .flatMap((top) =>
      readdirSync(join(ROOT, top), { recursive: true }).map((file) => fromRoot(join(ROOT, top, file))),
    )
    .filter((file) => /\.tsx?$/.test(file));
  for (const file of files) {
    const folder = posix.dirname(file);
    const imports = readFileSync(join(ROOT, file), "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g);
    const targets = [...imports].map(([, path]) => posix.dirname(posix.join(folder, path)));
    graph.set(folder, new Set([...(graph.get(folder) ?? []), ...targets]));
  }
  return graph;
}

let graph;

function reaches(from, to) {
  graph ??= folderGraph();
  const seen = new Set([from]);
  for (const folder of seen) for (const next of graph.get(folder) ?? []) seen.add(next);
  return seen.has(to);
}

const noCycles = {
  create(context) {
    const own = posix.dirname(fromRoot(context.filename));
    return onImports(context, (node, target) => {
      const other = posix.dirname(target);
      if (other !== own && reaches(other, own))
        context.report({ node, message: `${other} leads back to ${own}.` });
    });
  },
};

const KIND_IDS = ["test-kinds", "specimens"].flatMap((folder) =>
  [...readFileSync(join(ROOT, "src", folder, "registry.ts"), "utf8").matchAll(/^export \{ (\w+) \}/gm)].map(
    ([, id]) => id,
  ),
);

const kinds = {
  create(context) {
    const check = (node) => {
      if (!KIND_IDS.includes(node.value)) return;
      context.report({
        node,
        message: `Ask the kind, through its registry, instead of comparing with "${node.value}".`,
      });
    };
    return {
      "BinaryExpression[operator=/^[!=]==?$/] > Literal": check,
      "SwitchCase > Literal.test": check,
      "CallExpression[callee.property.name=/^(includes|has)$/] > Literal": check,
      "CallExpression > MemberExpression[property.name='includes'] > ArrayExpression > Literal": check,
    };
  },
};

const noFlags = {
  create(context) {
    const check = (node, text) => {
      if (!/(^|[\s(])--[a-z]+(-[a-z]+)*(?![\w:-])/.test(text)) return;
      context.report({
        node,
        message: "Name the setting with setting(), and leave the flag to the command line.",
      });
    };
    return {
      Literal: (node) => check(node, String(node.value)),
      TemplateElement: (node) => check(node, node.value.raw),
    };
  },
};

export default { rules: { layers, "no-cycles": noCycles, kinds, "no-flags": noFlags } };
