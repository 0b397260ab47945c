import { isMap, isSeq, type Document } from "yaml";
import { readYamlDocument } from "../../../../core/yaml-document.ts";
import { MAX_DESCRIPTION_LENGTH, type Path } from "../../../shared/gearbox-fields.ts";

/** New values by path. An undefined one removes its setting. */
export type Changes = Record<Path, unknown>;

const keysOf = (path: Path) => path.split(".").map((key) => (/^\d+$/.test(key) ? Number(key) : key));

/** The text as a document; nothing while it is not a group of settings. */
export function documentOf(text: string): Document | undefined {
  if (text.length > MAX_DESCRIPTION_LENGTH) return undefined;
  const { document, fault } = readYamlDocument(text);
  return !fault && isMap(document.contents) ? document : undefined;
}

export const settingAt = (document: Document, path: Path): unknown => document.getIn(keysOf(path));

function change(document: Document, path: Path, value: unknown): void {
  const keys = keysOf(path);
  const parentKeys = keys.slice(0, -1);
  if (typeof keys.at(-1) === "number") {
    // One of a pair: its partner is zero until it is given.
    if (!isSeq(document.getIn(parentKeys)))
      document.setIn(parentKeys, document.createNode([0, 0], { flow: true }));
    document.setIn(keys, value);
  } else if (value !== undefined) document.setIn(keys, value);
  else if (document.hasIn(keys)) document.deleteIn(keys);
}

/** The text with the changes made. Its comments and its order are kept. */
export function changedText(document: Document, changes: Changes): string {
  const copy = document.clone();
  for (const [path, value] of Object.entries(changes)) change(copy, path, value);
  return copy.toString({ flowCollectionPadding: false, lineWidth: 0 });
}
