import type { Properties } from "./metadata.ts";

type Scale = (input: number) => number;
/** One of a scale's own numbers; NaN where it is not given. */
type Setting = (name: string) => number;

/** Far more than any calibration has. */
const MAX_LIST_LENGTH = 10_000;
const MAX_SCALES = 100;

function listOf(setting: Setting, name: string, usualLength = 0): number[] {
  const length = Math.min(setting(`${name}_Size`) || usualLength, MAX_LIST_LENGTH);
  return Array.from({ length }, (_, i) => setting(`${name}[${i}]`));
}

/**
 * Strain from a bridge's output over its excitation, by NI's code for the bridge, as in its note 078, "Strain Gauge
 * Measurement". `lead` allows for the resistance of the wires.
 */
const BRIDGES: Record<number, ((ratio: number, poisson: number, lead: number) => number) | undefined> = {
  10183: (ratio) => -ratio,
  10184: (ratio, poisson) => (-2 * ratio) / (1 + poisson),
  10185: (ratio, poisson) => (-2 * ratio) / (1 + poisson - ratio * (poisson - 1)),
  10188: (ratio, poisson, lead) => (-4 * ratio * lead) / (1 + poisson - 2 * ratio * (poisson - 1)),
  10189: (ratio, _, lead) => -2 * ratio * lead,
  10271: (ratio, _, lead) => (-4 * ratio * lead) / (1 + 2 * ratio),
  10272: (ratio, _, lead) => (-4 * ratio * lead) / (1 + 2 * ratio),
};

const SCALES: Record<string, ((setting: Setting) => Scale | undefined) | undefined> = {
  Linear(setting) {
    const [slope, intercept] = [setting("Slope"), setting("Y_Intercept")];
    return (input) => slope * input + intercept;
  },
  Polynomial(setting) {
    const coefficients = listOf(setting, "Coefficients", 4);
    return (input) => coefficients.reduceRight((sum, coefficient) => sum * input + coefficient, 0);
  },
  Strain(setting) {
    const bridge = BRIDGES[setting("Configuration")];
    const [offsetV, excitationV] = [setting("Initial_Bridge_Voltage"), setting("Voltage_Excitation")];
    const gain = setting("Bridge_Shunt_Calibration_Gain_Adjustment") / setting("Gage_Factor");
    const [poisson, lead] = [
      setting("Poisson_Ratio"),
      1 + setting("Lead_Wire_Resistance") / setting("Gage_Resistance"),
    ];
    return bridge && ((volts) => gain * bridge((volts - offsetV) / excitationV, poisson, lead));
  },
};

/**
 * What turns a channel's stored numbers into its unit: NI's scales, each fed by the one that it names, from the raw
 * reading on. Gives the type of a scale that is not known here, since unscaled numbers must not pass for scaled ones.
 */
export function scalesOf(properties: Properties): Scale[] | { unknown: string } {
  if (properties.get("NI_Scaling_Status") === "scaled") return [];
  const declared = [...properties.keys()].map((name) =>
    Number(/^NI_Scale\[(\d+)\]_Scale_Type$/.exec(name)?.[1] ?? -1),
  );
  const scales: Scale[] = [];
  let next =
    Number(properties.get("NI_Number_Of_Scales") ?? declared.reduce((a, b) => Math.max(a, b), -1) + 1) - 1;
  for (let type; (type = properties.get(`NI_Scale[${next}]_Scale_Type`)) !== undefined;) {
    const prefix = `NI_Scale[${next}]_${type}_`;
    const setting = (name: string) => Number(properties.get(prefix + name));
    const scale = Object.hasOwn(SCALES, type) ? SCALES[type]?.(setting) : undefined;
    if (!scale || Number.isNaN(scale(0)) || scales.unshift(scale) > MAX_SCALES)
      return { unknown: String(type) };
    next = setting("Input_Source");
  }
  return scales;
}
