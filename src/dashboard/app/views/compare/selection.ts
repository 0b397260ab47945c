/** What is being compared. It lives in the view's address, and the routes take it as it is. */
export type Selection = Record<"session" | "shared" | "file" | "tension" | "model", string[]> &
  Partial<Record<"specimen" | "tolerance" | "minAmplitude" | "maxAmplitude" | "fit", string>>;

export function selectionIn(query: URLSearchParams): Selection {
  const file = query.getAll("file");
  return {
    session: query.getAll("session"),
    shared: query.getAll("shared"),
    file,
    tension: file.map((_, index) => query.getAll("tension").at(index) ?? ""),
    model: query.getAll("model"),
    specimen: query.get("specimen") ?? undefined,
    tolerance: query.get("tolerance") ?? undefined,
    minAmplitude: query.get("minAmplitude") ?? undefined,
    maxAmplitude: query.get("maxAmplitude") ?? undefined,
    fit: query.get("fit") ?? undefined,
  };
}

/** An upload's own name, without the folder that it was given. */
export const shortName = (upload: string) => upload.slice(upload.lastIndexOf("/") + 1);
