import type { ComponentChildren } from "preact";
import { useEffect } from "preact/hooks";
import type { Remote } from "../state/api.ts";
import { connection } from "../state/connection.ts";
import { Button } from "./buttons.tsx";
import { Notice } from "./surfaces.tsx";

/** Says what is missing, and in its children what to do about it. */
export function Empty({ title, children }: { title: string; children?: ComponentChildren }) {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children && <div class="muted">{children}</div>}
    </div>
  );
}

export function Loading({ children = "Loading…" }: { children?: ComponentChildren }) {
  return (
    <p class="loading muted" role="status">
      {children}
    </p>
  );
}

export function ErrorState({ retry, children }: { retry?: () => void; children: ComponentChildren }) {
  return (
    <Notice tone="bad">
      <div class="row spread">
        <span>{children}</span>
        {retry && (
          <Button small onClick={retry}>
            Try again
          </Button>
        )}
      </div>
    </Notice>
  );
}

interface LoadedProps<Data> {
  of: Remote<Data>;
  /** What is being waited for. */
  loading?: string;
  children: (data: Data) => ComponentChildren;
}

/** Shows the data once it has come, and the wait or the error before that. What an outage cost is asked for again. */
export function Loaded<Data>({ of: remote, loading, children }: LoadedProps<Data>) {
  const isConnected = connection.value === "connected";
  useEffect(() => {
    if (isConnected && remote.unreachable) remote.reload();
  }, [isConnected]);
  if (remote.data !== undefined) return <>{children(remote.data)}</>;
  if (remote.loading) return <Loading>{loading}</Loading>;
  return remote.error === undefined ? null : <ErrorState retry={remote.reload}>{remote.error}</ErrorState>;
}
