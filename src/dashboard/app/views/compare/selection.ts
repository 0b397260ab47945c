const SINGLE = [
  ...(["specimen", "mounting", "frame", "tolerance", "minAmplitude", "maxAmplitude", "fit"] as const),
  ...(["ask", "by", "within", "quantity", "at", "limit"] as const),
];

/** What is being compared. It lives in the view's address, and the routes take it as it is. */
export type Selection = Record<"session" | "shared" | "model", string[]> &
  Partial<Record<(typeof SINGLE)[number], string>>;

export function selectionIn(query: URLSearchParams): Selection {
  return {
    session: query.getAll("session"),
    shared: query.getAll("shared"),
    model: query.getAll("model"),
    ...Object.fromEntries(SINGLE.map((name) => [name, query.get(name) ?? undefined])),
  };
}

/** An upload's own name, without the folder that it was given. */
export const shortName = (upload: string) => upload.slice(upload.lastIndexOf("/") + 1);
