import { signal } from "@preact/signals";

interface OwnDescription {
  text: string;
  /** False while an example is looked at in its place. */
  inUse: boolean;
}

const STORED_AS = "gearbox-description";

/** The description that the user last edited or opened. It serves every tab, and outlives a reload. */
export const own = signal(
  (JSON.parse(sessionStorage.getItem(STORED_AS) ?? "null") as OwnDescription | null) ?? undefined,
);

export function keepOwn(description: OwnDescription): void {
  own.value = description;
  sessionStorage.setItem(STORED_AS, JSON.stringify(description));
}
