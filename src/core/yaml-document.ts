import {
  isAlias,
  isMap,
  isScalar,
  isSeq,
  parseDocument,
  visit,
  type Document,
  type LineCounter,
  type Node,
} from "yaml";

/** No schema takes a longer list, and some compare each entry with every other before they say so. */
const MAX_LIST_LENGTH = 1000;
/** The yaml package searches the whole document for each alias. This bounds the aliases times the nodes. */
const MAX_ALIAS_SEARCH = 5e6;

export interface YamlFault {
  offset: number;
  words: string;
}

const faultAt = (node: Node, words: string): YamlFault => ({ offset: node.range?.[0] ?? 0, words });

function faultOf(node: Node): YamlFault | undefined {
  if (isSeq(node) && node.items.length > MAX_LIST_LENGTH)
    return faultAt(node, `this list has more than ${MAX_LIST_LENGTH} entries, too many for any setting`);
  if (!isMap(node)) return undefined;
  const seen = new Set<unknown>();
  for (const { key } of node.items) {
    if (isMap(key) || isSeq(key)) return faultAt(key, "a setting's name cannot be a list or a group");
    if (!isScalar(key)) continue;
    if (seen.has(key.value)) return faultAt(key, `${String(key.value)} is given twice`);
    seen.add(key.value);
  }
  return undefined;
}

function structureFault(document: Document): YamlFault | undefined {
  let fault: YamlFault | undefined;
  let nodes = 0;
  const aliases: Node[] = [];
  visit(document, {
    Node(_key, node) {
      nodes++;
      if (isAlias(node)) aliases.push(node);
      fault = faultOf(node);
      return fault && visit.BREAK;
    },
  });
  if (fault || aliases.length * nodes <= MAX_ALIAS_SEARCH) return fault;
  return faultAt(aliases[0], "there are too many aliases (*name) for a file so long");
}

/**
 * Parses YAML in time that follows its length, and gives its first fault. The yaml package's own checks for a key
 * given twice, in a map or in an `!!omap`, compare every key with every other, so they are left out.
 */
export function readYamlDocument(
  text: string,
  lineCounter?: LineCounter,
): { document: Document; fault?: YamlFault } {
  const document = parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    logLevel: "silent",
    uniqueKeys: false,
    resolveKnownTags: false,
    customTags: (tags) => tags.filter((tag) => typeof tag === "string" || !tag.tag.endsWith(":omap")),
  });
  const [syntax] = document.errors;
  if (!syntax) return { document, fault: structureFault(document) };
  const cause = syntax.code === "RESOURCE_EXHAUSTION" ? "it is nested too deeply" : syntax.message;
  return { document, fault: { offset: syntax.pos[0], words: `this is not valid YAML (${cause})` } };
}
