// What the sheets of a workbook share. The format is SpreadsheetML, ECMA-376 part 1, chapter 18.
import { posix } from "node:path";
import { RigError } from "../../core/rig-error.ts";
import { Archive, localName, type XmlListener } from "./archive.ts";
import { TextList } from "./text-list.ts";

const WORKBOOK_PART = "xl/workbook.xml";
/** Longer than any heading or number. Every cell of a sheet may repeat one text, so its length multiplies. */
const MAX_TEXT_LENGTH = 1000;
/** The ranges of built-in number formats that show a date or a time, with the East Asian and Thai ones. */
const DATE_FORMAT_IDS = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
  [71, 81],
];

export interface Workbook {
  archive: Archive;
  /** In the order of their tabs. */
  sheets: { name: string; part: string }[];
  sharedTexts: TextList;
  /** For each cell style, whether it shows its number as a date or a time. */
  isDateStyle: boolean[];
  /** 1 January 1970, as its dates count days. */
  unixEpochDays: number;
}

/** Gathers a cell's text from its runs, without the phonetic guide that Japanese text may carry. */
export class RichText implements XmlListener {
  #text = "";
  #isPhonetic = false;

  open(name: string): void {
    if (name === "rPh") this.#isPhonetic = true;
  }

  close(name: string, text: string): void {
    if (name === "rPh") this.#isPhonetic = false;
    else if (name === "t" && !this.#isPhonetic && this.#text.length < MAX_TEXT_LENGTH) this.#text += text;
  }

  take(): string {
    const text = plainText(this.#text);
    this.#text = "";
    return text;
  }
}

/** On one line, with escapes such as _x000D_ undone. */
export function plainText(written: string): string {
  return written
    .slice(0, MAX_TEXT_LENGTH)
    .replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    .replace(/\s+/g, " ")
    .trim();
}

/** A format shows a date or time if, outside its literal text and its colours, it has their letters and no digits. */
function isDateFormat(code: string): boolean {
  const symbols = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|(?<=s\]?)[.,]0+/gi, "");
  return symbols.split(";").some((section) => /[ymdhs]/i.test(section) && !/[0#?]|general/i.test(section));
}

async function readDateStyles(archive: Archive, part: string): Promise<boolean[]> {
  const ownFormats = new Map<number, boolean>();
  const formatIds: number[] = [];
  let list = "";
  await archive.read(part, {
    open(name, { numFmtId, formatCode = "" }) {
      if (name === "numFmts" || name === "cellXfs") list = name;
      else if (name === "xf" && list === "cellXfs") formatIds.push(Number(numFmtId));
      else if (name === "numFmt" && list === "numFmts")
        ownFormats.set(Number(numFmtId), isDateFormat(formatCode.slice(0, MAX_TEXT_LENGTH)));
    },
    close(name) {
      if (name === list) list = "";
    },
  });
  return formatIds.map(
    (id) => ownFormats.get(id) ?? DATE_FORMAT_IDS.some(([first, last]) => id >= first && id <= last),
  );
}

async function readSharedTexts(archive: Archive, part: string): Promise<TextList> {
  const texts = new TextList();
  const rich = new RichText();
  await archive.read(part, {
    open: (name) => rich.open(name),
    close: (name, text) => (name === "si" ? texts.add(rich.take()) : rich.close(name, text)),
  });
  return texts;
}

/** The workbook's other parts, by the ids that it knows them by. */
async function readRelations(archive: Archive): Promise<Map<string, { type: string; part: string }>> {
  const relations = new Map<string, { type: string; part: string }>();
  await archive.read("xl/_rels/workbook.xml.rels", {
    open(name, { Id = "", Type = "", Target = "" }) {
      if (name !== "Relationship") return;
      relations.set(Id, { type: posix.basename(Type), part: posix.resolve("/xl", Target).slice(1) });
    },
  });
  return relations;
}

export async function openWorkbook(bytes: Buffer): Promise<Workbook> {
  const archive = await Archive.open(bytes);
  if (!archive.has(WORKBOOK_PART)) {
    throw new RigError(
      "unsupported-format",
      "It is an archive, but no .xlsx workbook. Unpack it, or save it as CSV.",
    );
  }
  const relations = await readRelations(archive);
  const sheets: Workbook["sheets"] = [];
  let countsFrom1904 = false;
  await archive.read(WORKBOOK_PART, {
    open(name, attributes) {
      if (name === "workbookPr") countsFrom1904 ||= /^(1|true)$/.test(attributes.date1904 ?? "");
      if (name !== "sheet") return;
      const [, id = ""] = Object.entries(attributes).find(([key]) => localName(key) === "id") ?? [];
      const part = relations.get(id)?.part;
      if (part) sheets.push({ name: attributes.name ?? "", part });
    },
  });
  if (sheets.length === 0) throw new Error("it lists no sheet");

  const [texts, styles] = ["sharedStrings", "styles"].map((wanted) => {
    const part = [...relations.values()].find(({ type }) => type === wanted)?.part ?? `xl/${wanted}.xml`;
    return archive.has(part) ? part : undefined;
  });
  return {
    archive,
    sheets,
    sharedTexts: texts ? await readSharedTexts(archive, texts) : new TextList(),
    isDateStyle: styles ? await readDateStyles(archive, styles) : [],
    unixEpochDays: countsFrom1904 ? 24_107 : 25_569,
  };
}
