/** The keys that lead to a setting, joined by dots: "pair.teeth.0". */
export type Path = string;

/** Many times the longest example. */
export const MAX_DESCRIPTION_LENGTH = 50_000;

export interface NumberSetting {
  label: string;
  unit?: string;
  path: Path;
  /** What holds while it is empty. */
  placeholder?: string;
  /** The settings that it takes the place of. */
  replaces?: Path[];
}

const BY_CENTRE_DISTANCE = ["pair.centreDistanceMm", "pair.goal"];

/** The settings that have a field. The rest are changed in the description's text. */
export const GROUPS = {
  Pair: [
    { label: "Pinion teeth", path: "pair.teeth.0" },
    { label: "Wheel teeth", path: "pair.teeth.1" },
    { label: "Module", unit: "mm", path: "pair.moduleMm" },
    { label: "Pressure angle", unit: "°", path: "pair.pressureAngleDeg", placeholder: "20" },
    { label: "Pinion shift", path: "pair.shift.0", placeholder: "0", replaces: BY_CENTRE_DISTANCE },
    { label: "Wheel shift", path: "pair.shift.1", placeholder: "0", replaces: BY_CENTRE_DISTANCE },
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
