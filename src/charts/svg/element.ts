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

/** No font can be measured here, so this allows for DejaVu Sans, the widest that may be used. */
export function textWidth(content: string, fontSize = FONT_SIZE): number {
  return content.length * fontSize * 0.58;
}

/** Shortens text with an ellipsis so that it fits. */
export function fitted(content: string, width: number, fontSize = FONT_SIZE): string {
  const letters = [...content];
  const room = Math.max(1, Math.floor(width / textWidth("n", fontSize)));
  return letters.length <= room ? content : `${letters.slice(0, room - 1).join("")}…`;
}
