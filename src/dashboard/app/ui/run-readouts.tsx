import { capitalised } from "../../../core/label-text.ts";
import { unitsOf, type Units } from "../../../kinds/run.ts";
import { figuresOf, traitsOf, warningsOf } from "../../../runs/figures.ts";
import { testOf, type RunResult } from "../../../runs/kinds.ts";
import { Readout, Readouts } from "./readouts.tsx";
import { Notice, Warnings } from "./surfaces.tsx";
import { TitledTable } from "./text-table.tsx";

interface RunReadoutsProps {
  result: RunResult;
  units?: Units;
  /** The average that it is part of, whose tables stand elsewhere and whose warnings replace its own. */
  average?: RunResult;
}

/** A run's figures with their uncertainties, why it does not count if it does not, and every warning about it. */
export function RunReadouts({ result, units = unitsOf([result]), average }: RunReadoutsProps) {
  const { repeatBecause } = result;
  return (
    <>
      {repeatBecause && <Notice tone="caution">Not counted. {repeatBecause}</Notice>}
      <Readouts>
        {figuresOf(result, units).map(({ label, measured, unit }) => (
          <Readout key={label} label={capitalised(label)} value={measured} unit={unit} />
        ))}
      </Readouts>
      {traitsOf(result).map(({ label, text }) => (
        <p key={label} class="muted">
          {capitalised(label)}: {text}.
        </p>
      ))}
      {(average ? [] : (testOf(result).tables?.(result) ?? [])).map((table) => (
        <TitledTable key={table.title} {...table} />
      ))}
      <Warnings warnings={warningsOf(average ?? result).filter(({ message }) => message !== repeatBecause)} />
    </>
  );
}
