import { capitalised } from "../../core/label-text.ts";
import { formatMeasured } from "../../core/number-text.ts";
import { ABSENT, type Block } from "../../documents/document.ts";
import type { Prominence } from "../../kinds/quantity.ts";
import type { Units } from "../../kinds/run.ts";
import { figuresOf, headingOf, stretchOf, traitsOf } from "../../runs/figures.ts";
import { testOf, TESTS, type RunResult } from "../../runs/kinds.ts";

export interface RunRow {
  /** The cells that say which run it is. */
  label: string[];
  result: RunResult;
  units: Units;
}

/** No-break spaces keep a value with its uncertainty in print, where a long damping law squeezes the other columns. */
const unbroken = (text: string) => text.replaceAll(" ", "\u00a0");

function cellsOf({ result, units }: RunRow, downTo: Prominence): Map<string, string> {
  const inFull = downTo !== "line";
  return new Map([
    ...figuresOf(result, units, downTo).map((figure) => {
      const text = formatMeasured(figure.measured);
      return [headingOf(figure), inFull ? unbroken(text) : text] as const;
    }),
    ...traitsOf(result).map(({ label, word, text }) => [label, inFull ? text : word] as const),
  ]);
}

interface Layout {
  labelHeadings: string[];
  downTo: Prominence;
  /** With more figures than this, a table goes on in a second one. */
  maxColumns?: number;
  /** One more column, if any run has something in it. */
  last?: [heading: string, cell: (result: RunResult) => string];
}

/** One row a run. Each kind of test has other figures, and so its own table. */
export function runTables(
  rows: RunRow[],
  { labelHeadings, downTo, maxColumns = Infinity, last }: Layout,
): Block[] {
  return TESTS.flatMap(({ id, words }) => {
    const runs = rows.filter(({ result }) => result.test === id);
    const cells = runs.map((row) => cellsOf(row, downTo));
    const all = [...new Set(cells.flatMap((ofRun) => [...ofRun.keys()]))];
    const extra = last && runs.some(({ result }) => last[1](result)) ? [last] : [];
    const parts = Math.max(1, Math.ceil(all.length / maxColumns));
    const width = Math.ceil(all.length / parts);
    return Array.from({ length: runs.length > 0 ? parts : 0 }, (_, part): Block => {
      const headings = all.slice(part * width, (part + 1) * width);
      return {
        kind: "table",
        title: `${capitalised(words.run)}s${part > 0 ? ", continued" : ""}`,
        headings: [...labelHeadings, "start, s", ...headings, ...extra.map(([heading]) => heading)],
        rows: runs.map(({ label, result }, index) => [
          ...label,
          stretchOf(result).startS.toFixed(2),
          ...headings.map((heading) => cells[index].get(heading) ?? ABSENT),
          ...extra.map(([, cell]) => cell(result)),
        ]),
      };
    });
  });
}

/** What a run's kind of test lists beside its figures. */
export const kindTables = (result: RunResult) =>
  (testOf(result).tables?.(result) ?? []).map((table): Block => ({ kind: "table", ...table }));
