import { phrase, setting, type Setting } from "../../core/phrase.ts";
import { RigError } from "../../core/rig-error.ts";
import { listSome, unnamed, type Column } from "./table.ts";

const simplified = (text: string) =>
  text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_-]+/g, " ")
    .trim();

export function listColumns(columns: Column[]): string {
  return listSome(
    columns.map(({ number, name }) => (name === unnamed(number) ? number : `${number} "${name}"`)),
  );
}

/** The column that a user means by its number, its name, its whole heading, or a part that only it has. */
export function findColumn(columns: Column[], wanted: string, by: Setting): Column {
  const simple = simplified(wanted);
  const isNumber = /^\d+$/.test(simple);
  const tests: ((column: Column) => boolean)[] = [
    ({ number }) => isNumber && number === Number(simple),
    ({ heading }) => heading === wanted,
    ({ name }) => name === wanted,
    ({ name, heading }) => simplified(name) === simple || simplified(heading) === simple,
    ({ name }) => !isNumber && simplified(name).split(" ").includes(simple),
    ({ heading }) => !isNumber && simple.length > 2 && simplified(heading).includes(simple),
  ];
  const matches = tests.map((test) => columns.filter(test)).find((found) => found.length > 0) ?? [];
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) {
    throw new RigError(
      "ambiguous-column",
      phrase`"${wanted}" fits several columns. Give ${setting(by)} one of ${listColumns(matches)}.`,
    );
  }
  throw new RigError(
    "no-such-column",
    phrase`It has no column "${wanted}" with numbers. Give ${setting(by)} one of ${listColumns(columns)}.`,
  );
}

/** Those of a list with commas, unless the whole of it is a column's name. */
export function findColumns(columns: Column[], wanted: string, by: Setting): Column[] {
  const isWhole = columns.some(({ heading }) => simplified(heading).includes(simplified(wanted)));
  return (isWhole ? [wanted] : wanted.split(",")).map((name) => findColumn(columns, name, by));
}
