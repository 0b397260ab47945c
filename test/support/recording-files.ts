import { Random } from "../../simulators/parts/random.ts";

/** Two seconds at 1 kHz of the closed-form viscous decay with ζ = 0.02, struck at 0.2 s, with noise of 0.01 mm. */
export function viscousCsv({ frequencyHz = 20, amplitude = 5 } = {}) {
  const random = new Random(3);
  const radiansPerS = 2 * Math.PI * frequencyHz;
  const decayPerS = (0.02 * radiansPerS) / Math.sqrt(1 - 0.02 ** 2);
  const rows = Array.from({ length: 2000 }, (_, row) => {
    const sinceS = Math.max(0, row / 1000 - 0.2);
    const value = amplitude * Math.exp(-decayPerS * sinceS) * Math.sin(radiansPerS * sinceS);
    return `${row / 1000},${(value + 0.01 * random.normal()).toFixed(4)}\n`;
  });
  return `t (s),x (mm)\n${rows.join("")}`;
}
