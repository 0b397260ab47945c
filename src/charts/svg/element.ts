import { escapeMarkup } from "../../core/markup.ts";

export type Attributes = Record<string, string | number | undefined>;

export const FONT_SIZE = 12;

/** A hundredth of a pixel is finer than any screen or printer shows. */
export const px = (value: number) => Math.round(value * 100) / 100;

/** An SVG element. `children` are markup already; attribute values are escaped here. */
export function element(name: string, attributes: Attributes, ...children: string[]): string {
  const written = Object.entries(attributes)
    .map(([key, value]) => {
      if (value === undefined) return "";
      return ` ${key}="${typeof value === "number" ? px(value) : escapeMarkup(value)}"`;
    })
    .join("");
  return children.length === 0 ? `<${name}${written}/>` : `<${name}${written}>${children.join("")}</${name}>`;
}

export function text(content: string, attributes: Attributes): string {
  return element("text", attributes, escapeMarkup(content));
}

/** In ems. The first match counts. */
const LETTER_WIDTHS: [RegExp, number][] = [
  [/[ijlIJ.,:;'|/ ]/, 0.31],
  [/[frt()[\]-]/, 0.39],
  [/[mwMW%…жмшщюыфЖМШЩЮЫФ\u2e80-\uffff]/, 0.95],
  [/[\p{Lu}=±−+<>]/u, 0.72],
];
const USUAL_LETTER_WIDTH = 0.63;

/** No font can be measured here, so this allows for DejaVu Sans, the widest that may be used. */
export function textWidth(content: string, fontSize = FONT_SIZE): number {
  const widthOf = (letter: string) =>
    LETTER_WIDTHS.find(([letters]) => letters.test(letter))?.[1] ?? USUAL_LETTER_WIDTH;
  return fontSize * [...content].reduce((sum, letter) => sum + widthOf(letter), 0);
}

/** Shortens text with an ellipsis so that it fits. */
export function fitted(content: string, width: number, fontSize = FONT_SIZE): string {
  if (textWidth(content, fontSize) <= width) return content;
  let room = width - textWidth("…", fontSize);
  const end = [...content].findIndex((letter) => (room -= textWidth(letter, fontSize)) < 0);
  return `${[...content].slice(0, end).join("")}…`;
}
