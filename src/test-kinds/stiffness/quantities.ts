import type { Prominence, Quantity } from "../../kinds/quantity.ts";
import type { Units } from "../../kinds/run.ts";
import { ABSORPTION } from "../decay/quantities.ts";
import { figuresOfCycle, type StiffnessFinding } from "./load-cycles.ts";

const joined = (sign: string) => (units: Units) =>
  units.force && units.displacement ? `${units.force}${sign}${units.displacement}` : undefined;

export const stiffnessUnit = joined("/");

/** A whole loop is told by its size and its loss, where a one-sided cycle is told by its slopes. */
const shownBy =
  (ofLoop: Prominence, otherwise: Prominence) =>
  ({ stiffness }: StiffnessFinding) =>
    stiffness?.amplitude ? ofLoop : otherwise;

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
    label: "amplitude",
    unit: ({ displacement }) => displacement,
    of: ({ stiffness }) => stiffness?.amplitude,
    shown: "list",
    partsRepeats: true,
    names: { csv: "loop amplitude", influx: "loop_amplitude" },
  },
  {
    label: "slope",
    unit: stiffnessUnit,
    of: ({ stiffness }) => stiffness?.slope,
    shown: shownBy("readout", "line"),
    names: { csv: "slope", influx: "slope", plan: "slopeNPerUm" },
  },
  {
    label: "secant",
    labelIn: ({ stiffness }) => (stiffness?.amplitude ? "peak-to-peak stiffness" : "secant"),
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
    shown: shownBy("readout", "line"),
    averagedAs: "Tangent stiffness",
    names: { csv: "tangent", influx: "tangent", plan: "tangentNPerUm" },
  },
  {
    label: "energy lost",
    unit: joined("·"),
    of: ({ stiffness }) => stiffness?.energyLost,
    shown: shownBy("list", "readout"),
    names: { csv: "energy lost", influx: "energy_lost" },
  },
  {
    label: "loss factor η",
    symbol: "η",
    of: ({ stiffness }) => stiffness?.lossFactor,
    shown: "list",
    averagedAs: "Loss factor η",
    names: { csv: "loss factor", influx: "loss_factor", plan: "lossFactor" },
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
  {
    label: "creep",
    unit: ({ displacement }) => displacement,
    of: (result) => figuresOfCycle(result)?.creep,
    shown: "line",
    averagedAs: "Creep",
    names: { csv: "creep", influx: "creep", plan: "creepUm" },
  },
  {
    label: "relaxation",
    unit: ({ force }) => force,
    of: (result) => figuresOfCycle(result)?.relaxation,
    shown: "line",
    averagedAs: "Relaxation",
    names: { csv: "relaxation", influx: "relaxation", plan: "relaxationN" },
  },
  {
    label: "hold",
    unit: "s",
    of: (result) => figuresOfCycle(result)?.holdS,
    shown: "readout",
    names: { csv: "hold (s)", influx: "hold_s" },
  },
  {
    label: "time constant",
    unit: "s",
    of: (result) => figuresOfCycle(result)?.timeConstantS,
    shown: "line",
    averagedAs: "Time constant",
    names: { csv: "time constant (s)", influx: "time_constant_s", plan: "timeConstantS" },
  },
];
