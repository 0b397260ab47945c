import { forceOf } from "../../../analysis/repeats.ts";
import type { RunResult } from "../../../analysis/run-result.ts";
import type { Measured } from "../../../core/measured.ts";
import { formatMeasured, formatNumber } from "../../../core/number-text.ts";
import { forceHeading } from "./force-heading.ts";
import { Lamp } from "./surfaces.tsx";
import type { Column } from "./table.tsx";

const FIGURES: Record<string, (result: RunResult) => Measured | number | undefined> = {
  "Secant, N/µm": ({ stiffness }) => stiffness?.secant,
  "Dynamic, N/µm": (result) => result.dynamicStiffnessNPerUm,
  "Frequency, Hz": ({ decay }) => decay?.frequencyHz,
  "Absorption ψ": ({ decay, stiffness }) => decay?.absorption ?? stiffness?.absorption,
};

function figureText(figure: Measured | number | undefined): string | undefined {
  return typeof figure === "number" ? formatNumber(figure, 3) : figure && formatMeasured(figure);
}

function Standing({ result, isExcluded }: { result: RunResult; isExcluded: boolean }) {
  if (isExcluded) return <Lamp>Excluded</Lamp>;
  return result.repeatBecause === undefined ? (
    <Lamp tone="good">Good</Lamp>
  ) : (
    <Lamp tone="caution">Repeat</Lamp>
  );
}

/** Why a run does not count. */
export function runRemark(
  { run, repeatBecause }: RunResult,
  excluded: Map<number, string>,
): string | undefined {
  return excluded.has(run) ? `Excluded: ${excluded.get(run)}` : repeatBecause;
}

/** For a table of runs: the chief figures that at least one of them has, and whether each run counts. */
export function runColumns(results: RunResult[], excluded: Map<number, string>): Column<RunResult>[] {
  const figures = Object.entries({ [forceHeading(results, "N")]: forceOf, ...FIGURES }).filter(([, of]) =>
    results.some((result) => of(result) !== undefined),
  );
  return [
    ...figures.map(([heading, of]) => ({
      heading,
      numeric: true,
      cell: (result: RunResult) => figureText(of(result)),
    })),
    {
      heading: "Standing",
      cell: (result) => <Standing result={result} isExcluded={excluded.has(result.run)} />,
    },
  ];
}
