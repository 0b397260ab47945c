/** Changes to a YAML document that leave the rest of it, and its comments, as they were written. */
import { isDeepStrictEqual } from "node:util";
import { isMap, isNode, isSeq, visit, YAMLSeq, type Document } from "yaml";

export type Settings = Record<string, unknown>;

type Path = (string | number)[];

const isSettings = (value: unknown): value is Settings =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function valueAt(document: Document, path: Path): unknown {
  const node = document.getIn(path);
  return isNode(node) ? node.toJS(document) : node;
}

/** Writes the values that differ from those that the document has there. */
export function rewrite(document: Document, path: Path, wanted: unknown): void {
  rewriteChange(document, path, wanted, valueAt(document, path));
}

/** Writes what differs between `wanted` and `before`, whatever the document has there. */
export function rewriteChange(document: Document, path: Path, wanted: unknown, before: unknown): void {
  if (isDeepStrictEqual(wanted, before)) return;
  if (isSettings(wanted) && isSettings(before)) {
    for (const key of Object.keys({ ...before, ...wanted }))
      rewriteChange(document, [...path, key], wanted[key], before[key]);
  } else if (
    Array.isArray(wanted) &&
    Array.isArray(before) &&
    wanted.length === before.length &&
    isSeq(document.getIn(path))
  ) {
    wanted.forEach((entry, index) => rewriteChange(document, [...path, index], entry, before[index]));
  } else if (wanted !== undefined) {
    document.setIn(path, typeof wanted === "object" ? document.createNode(wanted, { flow: true }) : wanted);
  } else if (document.hasIn(path)) document.deleteIn(path);
}

/** Does the same for a list of named entries. `was` has each wanted entry's name before, if it had one. */
export function rewriteList(
  document: Document,
  key: string,
  wanted: { name: string }[],
  before: { name: string }[],
  was: (string | undefined)[],
): void {
  if (isDeepStrictEqual(wanted, before) && wanted.every(({ name }, index) => name === was[index])) return;
  const found = document.get(key);
  const list = isSeq(found) ? found : new YAMLSeq();
  const nameOf = (node: unknown) => (isMap(node) ? String(node.get("name")).trim() : "");
  const written = wanted.map((_, index) => list.items.find((node) => nameOf(node) === was[index]));
  const addedByHand = list.items.filter((node) => !before.some(({ name }) => name === nameOf(node)));
  list.flow &&= list.items.length > 0;
  list.items = [...written.map((node, index) => node ?? document.createNode(wanted[index])), ...addedByHand];
  document.set(key, list);
  wanted.forEach((entry, index) => {
    const former = before.find(({ name }) => name === was[index]);
    if (written[index]) rewriteChange(document, [key, index], entry, former);
  });
  if (list.items.length === 0) document.delete(key);
}

/** Writes out each `*alias`, so that a change in one place is not a change in two. */
export function expandAliases(document: Document): void {
  visit(document, { Alias: (_, alias) => document.createNode(alias.toJS(document), { flow: true }) });
}
