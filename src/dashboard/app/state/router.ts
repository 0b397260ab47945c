import { signal } from "@preact/signals";
import type { ComponentType } from "preact";

export interface ViewProps {
  /** The rest of the path, decoded: at /sessions/a/b they are "a" and "b". */
  parts: string[];
  query: URLSearchParams;
}

/** Each views/NAME/view.tsx exports one as `view`. */
export interface View {
  /** The first part of its addresses. */
  path: string;
  title: string;
  /** Its place in the navigation. Without one it is reached by links alone. */
  order?: number;
  component: ComponentType<ViewProps>;
}

export type Query = Record<string, string | number | boolean | (string | number)[] | undefined>;

export const currentUrl = signal(new URL(location.href));

/** A path with a query. A list repeats its name, and what is undefined is left out. */
export function withQuery(path: string, query: Query = {}): string {
  const pairs = Object.entries(query).flatMap(([name, value]) =>
    value === undefined ? [] : [value].flat().map((each) => [name, String(each)]),
  );
  return pairs.length === 0 ? path : `${path}?${new URLSearchParams(pairs).toString()}`;
}

/** The address of a view: `address(["sessions", name], { run: 3 })`. */
export function address(parts: string[], query?: Query): string {
  return withQuery(`/${parts.map(encodeURIComponent).join("/")}`, query);
}

export function partsOf({ pathname }: URL): string[] {
  const parts = pathname.split("/").filter((part) => part !== "");
  try {
    return parts.map(decodeURIComponent);
  } catch {
    return parts;
  }
}

export function navigate(to: string, { replace = false } = {}): void {
  const url = new URL(to, location.href);
  history[replace ? "replaceState" : "pushState"](null, "", url);
  if (url.pathname !== currentUrl.peek().pathname) scrollTo(0, 0);
  currentUrl.value = url;
}

/** Keeps a view's settings in its address, without a step in the browser's history. */
export function setQuery(changes: Query): void {
  const { pathname, searchParams } = currentUrl.peek();
  const present = Object.fromEntries(
    [...searchParams.keys()].map((name) => [name, searchParams.getAll(name)]),
  );
  navigate(withQuery(pathname, { ...present, ...changes }), { replace: true });
}

addEventListener("popstate", () => (currentUrl.value = new URL(location.href)));

// An ordinary link to a view changes the view without loading the page again.
addEventListener("click", (event) => {
  const link = event.target instanceof Element ? event.target.closest("a") : null;
  if (!link || event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const leadsToView = link.origin === location.origin && !link.pathname.startsWith("/api/") && !link.hash;
  if (!leadsToView || link.target || link.hasAttribute("download")) return;
  event.preventDefault();
  navigate(link.href);
});
