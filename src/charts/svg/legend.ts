import type { Series } from "../chart.ts";
import { seriesColour, type Palette } from "../palette.ts";
import { element, fitted, px, text, textWidth } from "./element.ts";
import type { Box } from "./layout.ts";
import { markerPath, strokeOf } from "./marks.ts";

const ROW_HEIGHT = 19;
const SWATCH_WIDTH = 22;
const GAP = 14;

const widthOf = (label: string) => SWATCH_WIDTH + 6 + textWidth(label);

interface Entry {
  label: string;
  colour: Series["colour"];
  styles: Series["style"][];
}

/** An entry whose series differ in colour stands for their style alone. It is neutral, and follows the coloured ones. */
function entriesOf(series: Series[]): Entry[] {
  const labels = [...new Set(series.map(({ label }) => label))].filter((label) => label !== "");
  const entries = labels.map((label): Entry => {
    const members = series.filter((member) => member.label === label);
    const [{ colour }] = members;
    return {
      label,
      colour: members.every((member) => member.colour === colour) ? colour : "neutral",
      styles: [...new Set(members.map(({ style }) => style))],
    };
  });
  return entries.sort((a, b) => Number(a.colour === "neutral") - Number(b.colour === "neutral"));
}

function swatch({ colour, styles }: Entry, x: number, y: number, palette: Palette): string {
  const fill = seriesColour(colour, palette);
  const middle = x + SWATCH_WIDTH / 2;
  const drawn = styles.map((style) => {
    if (style === "points") return element("path", { d: markerPath(colour, middle, y, 3.75), fill });
    if (style === "bars") return element("rect", { x: middle - 6, y: y - 6, width: 12, height: 12, fill });
    return element("path", { d: `M${px(x)} ${px(y)}h${SWATCH_WIDTH}`, ...strokeOf(style, fill) });
  });
  return drawn.join("");
}

/** One entry for each label, in rows. Entries that do not fit in `area` are counted in the last place. */
export function drawLegend(
  series: Series[],
  area: Box,
  palette: Palette,
): { markup: string; height: number } {
  const entries = entriesOf(series);
  if (entries.length === 0 || series.length === 1) return { markup: "", height: 0 };
  const lastRow = Math.max(1, Math.floor(area.height / ROW_HEIGHT)) - 1;
  const firstNeutral = entries.findIndex(({ colour }) => colour === "neutral");
  const drawn: string[] = [];
  let row = 0;
  let offset = 0;
  for (const [index, entry] of entries.entries()) {
    const shown = fitted(entry.label, area.width - SWATCH_WIDTH - 6);
    const width = widthOf(shown);
    // The neutral entries stay together if they can.
    const together = index === firstNeutral ? entries.slice(index) : [entry];
    const needed = together.reduce((sum, { label }) => sum + widthOf(label) + GAP, -GAP);
    if (offset > 0 && offset + needed > area.width && row < lastRow) [row, offset] = [row + 1, 0];
    const x = area.x + offset;
    const y = area.y + (row + 0.5) * ROW_HEIGHT;
    const roomForCount = index < entries.length - 1 ? textWidth("+99 more") + GAP : 0;
    if (row === lastRow && offset > 0 && offset + width + roomForCount > area.width) {
      drawn.push(text(`+${entries.length - index} more`, { x, y: y + 4 }));
      break;
    }
    drawn.push(swatch(entry, x, y, palette), text(shown, { x: x + SWATCH_WIDTH + 6, y: y + 4 }));
    offset += width + GAP;
  }
  return { markup: element("g", { fill: palette.ink }, ...drawn), height: (row + 1) * ROW_HEIGHT + 4 };
}
