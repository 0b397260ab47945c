import logo from "./logo.svg";
import { slowRequests } from "../state/api.ts";
import { lab, role, stopAll } from "../state/connection.ts";
import { theme, toggleTheme } from "../state/preferences.ts";
import { address, type View } from "../state/router.ts";
import { Badge, Button, toast, useShortcut } from "../ui/index.ts";
import { attempt } from "../ui/toast.tsx";
import { DatabaseIndicator } from "./database-indicator.tsx";
import { TokenButton } from "./sign-in.tsx";

/** It is never busy or disabled, so that it can always be pressed again. */
function StopButton({ benches }: { benches: number }) {
  const stop = () =>
    void attempt(async () => {
      const isStopped = await stopAll((trouble) => toast(trouble, "bad"));
      if (isStopped) toast(benches > 1 ? "Every bench is stopped." : "The bench is stopped.");
    });
  useShortcut("s", stop, { urgent: true });
  return (
    <button type="button" class="button stop" aria-keyshortcuts="S" onClick={stop}>
      {benches > 1 ? "Stop all" : "Stop"}
      <kbd aria-hidden="true">S</kbd>
    </button>
  );
}

function ThemeButton() {
  return (
    <Button
      kind="quiet"
      label={`Switch to the ${theme.value === "dark" ? "light" : "dark"} theme`}
      onClick={toggleTheme}
    >
      <svg viewBox="0 0 16 16" width="16" height="16" aria-hidden="true">
        <circle cx="8" cy="8" r="6.5" fill="none" stroke="currentColor" stroke-width="1.5" />
        <path d="M8 1.5a6.5 6.5 0 0 1 0 13z" fill="currentColor" />
      </svg>
    </Button>
  );
}

function Indicators() {
  const benches = lab.value?.benches.length ?? 0;
  return (
    <div class="top-end">
      <TokenButton />
      {lab.value && <DatabaseIndicator database={lab.value.database} />}
      <ThemeButton />
      {role.value === "view" ? <Badge>View only</Badge> : benches > 0 && <StopButton benches={benches} />}
    </div>
  );
}

export function Header({ views, current }: { views: View[]; current: View }) {
  return (
    <div class="top-bar">
      <a class="brand" href="/">
        <img src={logo} alt="" width={26} height={26} />
        rigscope
      </a>
      <nav aria-label="Views">
        {views.map((view) => (
          <a key={view.path} href={address([view.path])} aria-current={view === current ? "page" : undefined}>
            {view.title}
          </a>
        ))}
      </nav>
      <Indicators />
      {slowRequests.value > 0 && <div class="working" role="progressbar" aria-label="Working" />}
    </div>
  );
}
