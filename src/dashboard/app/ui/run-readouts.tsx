import { describeLaw, quantitiesOf } from "../../../analysis/run-quantities.ts";
import type { RunResult } from "../../../analysis/run-result.ts";
import { BEARING_UNITS, type LoadUnits } from "../../../charts/stiffness-charts.ts";
import { capitalised } from "../../../core/label-text.ts";
import { Readout, Readouts } from "./readouts.tsx";
import { Warnings } from "./surfaces.tsx";

interface RunReadoutsProps {
  result: RunResult;
  /** Of a load cycle. */
  units?: LoadUnits;
}

/** A run's figures with their uncertainties, and every warning about them. */
export function RunReadouts({ result, units = BEARING_UNITS }: RunReadoutsProps) {
  const { decay, stiffness, warnings } = result;
  return (
    <>
      <Readouts>
        {quantitiesOf(result, units).map(({ name, measured, unit }) => (
          <Readout key={name} label={capitalised(name)} value={measured} unit={unit} />
        ))}
      </Readouts>
      {decay && <p class="muted">Damping law: {describeLaw(decay)}.</p>}
      <Warnings warnings={[...warnings, ...(decay?.warnings ?? []), ...(stiffness?.warnings ?? [])]} />
    </>
  );
}
