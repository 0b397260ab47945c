/** What is being compared. It lives in the view's address, and the routes take it as it is. */
export type Selection = Record<"session" | "shared" | "model", string[]> &
  Partial<
    Record<"specimen" | "mounting" | "frame" | "tolerance" | "minAmplitude" | "maxAmplitude" | "fit", string>
  >;

export function selectionIn(query: URLSearchParams): Selection {
  return {
    session: query.getAll("session"),
    shared: query.getAll("shared"),
    model: query.getAll("model"),
    specimen: query.get("specimen") ?? undefined,
    mounting: query.get("mounting") ?? undefined,
    frame: query.get("frame") ?? undefined,
    tolerance: query.get("tolerance") ?? undefined,
    minAmplitude: query.get("minAmplitude") ?? undefined,
    maxAmplitude: query.get("maxAmplitude") ?? undefined,
    fit: query.get("fit") ?? undefined,
  };
}

/** An upload's own name, without the folder that it was given. */
export const shortName = (upload: string) => upload.slice(upload.lastIndexOf("/") + 1);
