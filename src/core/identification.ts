/** Which part was tested, and under what conditions. */
export interface Identification {
  serial?: string;
  /** Free factors, such as the lubricant or the hours run, as they were typed. */
  factors?: Record<string, string>;
}

/** With when it was measured, in ISO 8601, and by whom. */
export interface Provenance extends Identification {
  date?: string;
  operator?: string;
}

/** Each changes what it names in those before it. An empty text takes a serial number or a factor away. */
export function identified(...layers: (Identification | undefined)[]): Identification {
  const serial = layers.findLast((layer) => layer?.serial !== undefined)?.serial;
  const named = new Map(layers.flatMap((layer) => Object.entries(layer?.factors ?? {})));
  const factors = [...named].filter(([, value]) => value !== "");
  return { ...(serial && { serial }), ...(factors.length > 0 && { factors: Object.fromEntries(factors) }) };
}

/** The change that turns one into the other. */
export function replacing(before: Identification, after: Identification): Identification {
  const cleared = Object.fromEntries(Object.keys(before.factors ?? {}).map((name) => [name, ""]));
  return { serial: after.serial ?? "", factors: { ...cleared, ...after.factors } };
}

/** "lubricant = oil", for each. */
export const factorTexts = ({ factors = {} }: Identification) =>
  Object.entries(factors).map(([name, value]) => `${name} = ${value}`);

/** "no. A17, lubricant = oil". Empty where nothing is known. */
export const identificationText = (about: Identification) =>
  [...(about.serial ? [`no. ${about.serial}`] : []), ...factorTexts(about)].join(", ");

/** Whether every word of a search is found in some of the texts. */
export function matchesSearch(search: string, texts: (string | undefined)[]): boolean {
  const text = texts.join(" ").toLowerCase().replaceAll(" = ", "=");
  return search
    .toLowerCase()
    .split(/\s+/)
    .every((word) => word === "=" || text.includes(word));
}
