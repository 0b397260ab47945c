import type { CalculationName } from "../../../../gearbox/calculations.ts";
import type { GroupName } from "../../../shared/gearbox-fields.ts";

export interface Tab {
  label: string;
  lead: string;
  /** The example that it opens with, and takes missing sections from. */
  example: string;
  /** Those that it cannot do without. */
  sections: string[];
  groups: GroupName[];
}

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
