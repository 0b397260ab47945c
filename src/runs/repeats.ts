import { groupByForce, meanOverRepeats, type Repeated } from "../analysis/repeats.ts";
import { unitOfQuantity } from "../kinds/quantity.ts";
import { counts, unitsOf, type Units } from "../kinds/run.ts";
import { forceOf, quantitiesOf } from "./figures.ts";
import { ownerOf, TESTS, type RunResult } from "./kinds.ts";

export interface RepeatGroup {
  /** The tension or greatest load that the runs share, where it is known. */
  forceN?: number;
  runs: RunResult[];
  quantities: ({ label: string; unit?: string } & Repeated)[];
}

function meansOver(runs: RunResult[], units: Units): RepeatGroup["quantities"] {
  const quantities = ownerOf(runs[0])?.averaged?.(runs) ?? quantitiesOf(runs[0]);
  return quantities.flatMap((quantity) => {
    const values = runs.flatMap((result) => quantity.of(result) ?? []);
    const { averagedAs: label } = quantity;
    return label && values.length > 0
      ? { label, unit: unitOfQuantity(quantity, units), ...meanOverRepeats(values) }
      : [];
  });
}

const otherSetting = (result: RunResult) =>
  quantitiesOf(result)
    .find(({ partsRepeats }) => partsRepeats)
    ?.of(result)?.value;

/** Mean and scatter of the runs that count, for each kind of test at each force. */
export function summariseRepeats(results: RunResult[], units = unitsOf(results)): RepeatGroup[] {
  const good = results.filter(counts);
  return TESTS.flatMap(({ id }) =>
    groupByForce(
      good.filter(({ test }) => test === id),
      forceOf,
    ).flatMap(({ forceN, items }) =>
      groupByForce(items, otherSetting).map(({ items: runs }) => ({
        forceN,
        runs,
        quantities: meansOver(runs, units),
      })),
    ),
  );
}
