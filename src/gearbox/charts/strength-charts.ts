import type { Chart, Series } from "../../charts/chart.ts";
import {
  allowableBending,
  allowableContact,
  type Allowable,
  type LoadStep,
} from "../../models/gears/allowable.ts";
import { evenSteps } from "../../models/gears/numerics.ts";
import type { GearStrength, Strength } from "../../models/gears/strength.ts";

const GEARS = ["Pinion", "Wheel"];

interface Fatigue {
  title: string;
  inService: (gear: GearStrength) => Allowable;
  allowable: (gear: GearStrength, steps: LoadStep[]) => Allowable;
  actingMPa: number[];
}

/** Each gear's allowable stress against cycles, and the point at which it works. */
function fatigueChart({ gears }: Strength, { title, inService, allowable, actingMPa }: Fatigue): Chart {
  const worked = gears.map((gear) => Math.log10(inService(gear).equivalentCycles));
  const cycles = evenSteps(Math.min(4, ...worked), Math.max(9, ...worked), 200).map((power) => 10 ** power);
  const series = gears.flatMap((gear, side): Series[] => {
    const curve = (count: number) => allowable(gear, [{ torque: 1, cycles: count }]).stressMPa;
    const { equivalentCycles, stressMPa } = inService(gear);
    // The gear's own safety and reversal factors scale the whole curve.
    const scale = stressMPa / curve(equivalentCycles);
    return [
      {
        label: `${GEARS[side]}, allowable`,
        style: "line",
        colour: side,
        x: cycles,
        y: cycles.map((count) => scale * curve(count)),
      },
      {
        label: `${GEARS[side]}, acting`,
        style: "points",
        colour: side,
        x: [equivalentCycles],
        y: [actingMPa[side]],
      },
    ];
  });
  return {
    title,
    x: { label: "Equivalent load cycles", log: true },
    y: { label: "Stress, MPa", min: 0 },
    series,
  };
}

export function strengthCharts(strength: Strength): Chart[] {
  const [pitting, ...roots] = strength.failures.map(({ actingMPa }) => actingMPa);
  return [
    fatigueChart(strength, {
      title: "Contact stress against pitting",
      inService: ({ contact }) => contact,
      allowable: ({ steel }, steps) => allowableContact(steel, steps),
      actingMPa: [pitting, pitting],
    }),
    fatigueChart(strength, {
      title: "Root stress against fracture",
      inService: ({ bending }) => bending,
      allowable: ({ steel }, steps) => allowableBending(steel, steps),
      actingMPa: roots,
    }),
  ];
}
