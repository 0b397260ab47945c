import { signal as createSignal } from "@preact/signals";
import { useEffect, useState } from "preact/hooks";
import { codeOf, messageOf, RigError } from "../../../core/rig-error.ts";
import type { Refusal } from "../../shared/messages.ts";
import { withQuery, type Query } from "./router.ts";

/** The address of a route, for a link that downloads. */
export const apiUrl = (path: string, query?: Query) => withQuery(`/api${path}`, query);

const SLOW_MS = 500;

/** How many requests have kept the user waiting. */
export const slowRequests = createSignal(0);

async function watchedFetch(url: string, init: RequestInit): Promise<Response> {
  let isSlow = false;
  const timer = setTimeout(() => {
    isSlow = true;
    slowRequests.value++;
  }, SLOW_MS);
  return fetch(url, init).finally(() => {
    clearTimeout(timer);
    if (isSlow) slowRequests.value--;
  });
}

async function request<Output>(url: string, init: RequestInit): Promise<Output> {
  const response = await watchedFetch(url, init).catch((cause: unknown) => {
    throw new RigError("unreachable", "rigscope does not answer. Check that it is still running.", { cause });
  });
  if (response.status === 204) return undefined as Output;
  if (response.ok) return (await response.json()) as Output;
  const unexplained = { code: "refused", message: `The server answered ${response.status}. Try again.` };
  const { code, message } = (await response.json().catch(() => unexplained)) as Refusal;
  throw new RigError(code, message);
}

/** Both reject with a RigError that holds the server's sentence. */
export function get<Output>(path: string, query?: Query, signal?: AbortSignal): Promise<Output> {
  return request(apiUrl(path, query), { signal });
}

export function post<Output = void>(path: string, body: object = {}, signal?: AbortSignal): Promise<Output> {
  const headers = { "Content-Type": "application/json" };
  return request(apiUrl(path), { method: "POST", headers, body: JSON.stringify(body), signal });
}

/** Copies a file into the data folder, and gives its name there. */
export async function upload(file: File): Promise<string> {
  const init = { method: "POST", headers: { "Content-Type": "application/octet-stream" }, body: file };
  return (
    await request<{ file: string }>(
      apiUrl("/uploads", { name: file.name, modifiedMs: Math.max(0, file.lastModified) }),
      init,
    )
  ).file;
}

export interface Remote<Data> {
  /** While a newer answer loads, the last one stays, so that the page does not flicker. */
  data?: Data;
  error?: string;
  /** The error is that the server did not answer. */
  unreachable?: boolean;
  loading: boolean;
  reload: () => void;
}

/** Runs `load` whenever `key` changes, and abandons the run before. With no `load` it holds nothing. */
export function useRemote<Data>(
  load: ((signal: AbortSignal) => Promise<Data>) | undefined,
  key: unknown,
): Remote<Data> {
  const [attempt, setAttempt] = useState(0);
  const [answer, setAnswer] = useState<{ asked?: string } & Omit<Remote<Data>, "loading" | "reload">>({});
  const asked = load && JSON.stringify([key, attempt]);
  useEffect(() => {
    const abandoned = new AbortController();
    const settle = (outcome: typeof answer) => abandoned.signal.aborted || setAnswer({ asked, ...outcome });
    if (!load) settle({});
    load?.(abandoned.signal).then(
      (data) => settle({ data }),
      (error) => settle({ error: messageOf(error), unreachable: codeOf(error) === "unreachable" }),
    );
    return () => abandoned.abort();
  }, [asked]);
  const reload = () => setAttempt((count) => count + 1);
  return { ...answer, loading: answer.asked !== asked, reload };
}

/** The answer of a GET route, asked again when the path or the query changes. With no path it waits. */
export function useApi<Data>(path: string | undefined, query?: Query): Remote<Data> {
  return useRemote(path === undefined ? undefined : (signal) => get<Data>(path, query, signal), [
    path,
    query,
  ]);
}
