import type { CalculationName } from "../../../../gearbox/calculations.ts";
import type { Path } from "./description-text.ts";

export interface NumberSetting {
  label: string;
  unit?: string;
  path: Path;
  /** What holds while it is empty. */
  placeholder?: string;
  /** The settings that it takes the place of. */
  replaces?: Path[];
}

export interface Tab {
  label: string;
  lead: string;
  /** The example that it opens with, and takes missing sections from. */
  example: string;
  /** Those that it cannot do without. */
  sections: string[];
  groups: GroupName[];
}

const BY_CENTRE_DISTANCE = ["pair.centreDistanceMm", "pair.goal"];

/** The settings that have a field. The rest are changed in the description's text. */
export const GROUPS = {
  Pair: [
    { label: "Pinion teeth", path: "pair.teeth.0" },
    { label: "Wheel teeth", path: "pair.teeth.1" },
    { label: "Module", unit: "mm", path: "pair.moduleMm" },
    { label: "Pressure angle", unit: "°", path: "pair.pressureAngleDeg", placeholder: "20" },
    { label: "Pinion shift", path: "pair.shift.0", replaces: BY_CENTRE_DISTANCE },
    { label: "Wheel shift", path: "pair.shift.1", replaces: BY_CENTRE_DISTANCE },
    { label: "Or centre distance", unit: "mm", path: "pair.centreDistanceMm", replaces: ["pair.shift"] },
  ],
  Load: [
    { label: "Power", unit: "kW", path: "load.powerKw", replaces: ["load.torqueNm"] },
    { label: "Or torque", unit: "N·m", path: "load.torqueNm", replaces: ["load.powerKw"] },
    { label: "Pinion speed", unit: "rev/min", path: "load.speedRpm" },
    { label: "Face width", unit: "mm", path: "load.widthMm" },
  ],
  "Steels and service": [
    {
      label: "Hours at full load",
      path: "strength.hours",
      placeholder: "stepped load",
      replaces: ["strength.steps"],
    },
  ],
  "Support A": [
    {
      label: "Stiffness",
      unit: "N/µm",
      path: "supports.a.stiffnessNPerUm",
      replaces: ["supports.a.filmMm", "supports.a.session", "supports.a.run"],
    },
    { label: "Uncertainty", unit: "N/µm", path: "supports.a.uNPerUm" },
    {
      label: "Or film",
      unit: "mm",
      path: "supports.a.filmMm",
      replaces: ["supports.a.stiffnessNPerUm", "supports.a.uNPerUm", "supports.a.session", "supports.a.run"],
    },
  ],
  Shaft: [
    { label: "From A to B", unit: "mm", path: "supports.spanMm" },
    { label: "From A to the gear", unit: "mm", path: "supports.gearFromAMm" },
    { label: "Misalignment", unit: "mrad", path: "supports.misalignmentMrad", placeholder: "0" },
    { label: "Allowed ΔA", unit: "µm", path: "supports.allowedGrowthUm" },
  ],
  Service: [
    { label: "Planned distance", unit: "km", path: "equalLife.plannedKm" },
    { label: "Load over design load", path: "equalLife.load", placeholder: "1" },
  ],
  "Line of action": [
    { label: "Stress ratio to aim for", path: "synthesis.stressRatio", replaces: ["synthesis.line"] },
    { label: "Least contact ratio", path: "pair.leastContactRatio", placeholder: "1.1" },
    { label: "Vary the slope at", unit: "mm", path: "synthesis.slopeAtMm", placeholder: "first contact" },
  ],
} satisfies Record<string, NumberSetting[]>;

export type GroupName = keyof typeof GROUPS;

export const TABS: Record<CalculationName, Tab> = {
  pair: {
    label: "Pair",
    lead: "The geometry of an involute spur pair, and its stress and sliding along the line of action.",
    example: "excavator",
    sections: ["pair"],
    groups: ["Pair", "Load"],
  },
  strength: {
    label: "Strength",
    lead: "Acting stresses against allowable ones, and the failure that comes first.",
    example: "reducer",
    sections: ["pair", "load", "strength"],
    groups: ["Steels and service", "Load", "Pair"],
  },
  supports: {
    label: "Supports",
    lead: "What the stiffness of a bearing support does to the life of the gears.",
    example: "restored-seat",
    sections: ["pair", "load", "supports"],
    groups: ["Support A", "Shaft", "Load", "Pair"],
  },
  life: {
    label: "Equal life",
    lead: "How long each bearing and gear lasts, and what each needs for a planned distance.",
    example: "gaz-53",
    sections: ["equalLife"],
    groups: ["Service"],
  },
  synthesis: {
    label: "Line of action",
    lead: "Teeth recovered from a line of action that is bent toward equal strength.",
    example: "excavator-balanced",
    sections: ["pair"],
    groups: ["Line of action", "Pair", "Load"],
  },
};
