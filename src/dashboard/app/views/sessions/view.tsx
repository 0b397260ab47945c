import "./sessions.css";
import type { View } from "../../ui/index.ts";
import { SessionList } from "./session-list.tsx";
import { SessionPage } from "./session-page.tsx";

export const view: View = {
  path: "sessions",
  title: "Sessions",
  order: 3,
  component: ({ parts, query }) =>
    parts.length === 0 ? (
      <SessionList query={query} />
    ) : (
      <SessionPage
        key={`${parts[0]} ${query.get("revision")}`}
        name={parts[0]}
        tab={parts.at(1)}
        query={query}
      />
    ),
};
