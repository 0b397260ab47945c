import type { Quantity } from "../../kinds/quantity.ts";
import type { Units } from "../../kinds/run.ts";
import { ABSORPTION } from "../decay/quantities.ts";
import type { StiffnessFinding } from "./load-cycles.ts";

const joined = (sign: string) => (units: Units) =>
  units.force && units.displacement ? `${units.force}${sign}${units.displacement}` : undefined;

export const stiffnessUnit = joined("/");

export const STIFFNESS_QUANTITIES: Quantity<StiffnessFinding>[] = [
  {
    label: "greatest load",
    unit: ({ force }) => force,
    of: ({ stiffness }) => stiffness?.greatestLoad,
    shown: "line",
    isForce: true,
    names: { csv: "greatest load", influx: "greatest_load" },
  },
  {
    label: "slope",
    unit: stiffnessUnit,
    of: ({ stiffness }) => stiffness?.slope,
    shown: "line",
    names: { csv: "slope", influx: "slope", plan: "slopeNPerUm" },
  },
  {
    label: "secant",
    unit: stiffnessUnit,
    of: ({ stiffness }) => stiffness?.secant,
    shown: "list",
    averagedAs: "Secant stiffness",
    names: { csv: "secant", influx: "secant", plan: "secantNPerUm" },
  },
  {
    label: "tangent",
    unit: stiffnessUnit,
    of: ({ stiffness }) => stiffness?.tangent,
    shown: "line",
    averagedAs: "Tangent stiffness",
    names: { csv: "tangent", influx: "tangent", plan: "tangentNPerUm" },
  },
  {
    label: "energy lost",
    unit: joined("·"),
    of: ({ stiffness }) => stiffness?.energyLost,
    shown: "readout",
    names: { csv: "energy lost", influx: "energy_lost" },
  },
  { ...ABSORPTION, of: ({ stiffness }) => stiffness?.absorption },
  {
    label: "exponent",
    of: ({ stiffness }) => stiffness?.exponent,
    shown: "readout",
    names: { csv: "exponent", influx: "exponent", plan: "exponent" },
  },
  {
    label: "clearance",
    unit: ({ displacement }) => displacement,
    of: ({ stiffness }) => stiffness?.clearance,
    shown: "readout",
    names: { csv: "clearance", influx: "clearance", plan: "clearanceUm" },
  },
];
