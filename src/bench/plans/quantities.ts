import { unitOfQuantity, type Quantity } from "../../kinds/quantity.ts";
import { RIG_UNITS, type Finding } from "../../kinds/run.ts";
import { SPECIMENS, TEST_IDS, testKind, type TestId } from "../../runs/kinds.ts";

const forPlans = (quantities: Quantity<Finding>[] = []) => quantities.filter(({ names }) => names.plan);

/** What a plan can set a limit on in a test: its own quantities, and those that a specimen adds to it. */
function quantitiesIn(test: TestId): Quantity<Finding>[] {
  const added = SPECIMENS.filter(({ tests }) => tests.includes(test)).flatMap(({ quantities }) =>
    forPlans(quantities),
  );
  return [...forPlans(testKind(test).quantities), ...added];
}

export const planQuantity = (test: TestId, name: string) =>
  quantitiesIn(test).find(({ names }) => names.plan === name);

export const PLAN_QUANTITY_NAMES = [
  ...new Set(TEST_IDS.flatMap(quantitiesIn).flatMap(({ names }) => names.plan ?? [])),
];

/** How a quantity is had at one amplitude, if some specimen says. */
export const atAmplitudeOf = (name: string) =>
  SPECIMENS.find(({ atAmplitude }) => atAmplitude?.plan === name);

/** A quantity by its name in plans. Tests that share a name share its label and unit. */
export function describeQuantity(name: string): { label: string; unit?: string } {
  const [quantity] = TEST_IDS.flatMap((test) => planQuantity(test, name) ?? []);
  return { label: quantity.symbol ?? quantity.label, unit: unitOfQuantity(quantity, RIG_UNITS) };
}
