/** Asks for a part of a long list. With neither, the whole is meant. */
export interface ListPart {
  /** How many items to pass over. */
  offset?: number;
  limit?: number;
}

/** `total` is the length of the whole list, and is told only where a part was asked for. */
export function partOf<Item>(all: Item[], { offset, limit }: ListPart): { items: Item[]; total?: number } {
  if (offset === undefined && limit === undefined) return { items: all };
  return { items: all.slice(offset).slice(0, limit), total: all.length };
}
