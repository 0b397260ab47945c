import type uPlot from "uplot";
import { formatNumber } from "../../../core/number-text.ts";

/** Writes the sample under the pointer in the corner of a plot against time. */
export function cursorValue(yLabel: string): uPlot.Plugin {
  const label = Object.assign(document.createElement("div"), { className: "plot-value" });
  const setCursor = ({ cursor: { idx }, data: [x, y], scales }: uPlot) => {
    const value = typeof idx === "number" ? y[idx] : undefined;
    const width = (scales.x.max ?? 1) - (scales.x.min ?? 0);
    const decimals = Math.min(9, Math.max(0, 3 - Math.floor(Math.log10(width))));
    label.textContent =
      typeof value === "number"
        ? `${yLabel}: ${formatNumber(value, 5)} at ${x[idx ?? 0].toFixed(decimals)} s`
        : "";
  };
  return { hooks: { init: ({ over }) => over.append(label), setCursor } };
}
