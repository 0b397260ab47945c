import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { useShortcut } from "./shortcut.ts";
import { attempt } from "./toast.tsx";

interface Look {
  /** One primary button a card at most. */
  kind?: "primary" | "plain" | "quiet" | "danger";
  small?: boolean;
  /** Its name for a screen reader and a tooltip, where the content is not enough. */
  label?: string;
  children: ComponentChildren;
}

interface ButtonProps extends Look {
  /** While a promise is pending the button is busy. If it rejects, its message is shown. */
  onClick: () => unknown;
  disabled?: boolean;
  pressed?: boolean;
  /** For one that shows and hides something. */
  expanded?: boolean;
  /** One lower-case letter. */
  shortcut?: string;
}

const classOf = ({ kind = "plain", small }: Look) => `button ${kind}${small ? " small" : ""}`;

export function Button(props: ButtonProps) {
  const { onClick, disabled, pressed, expanded, shortcut, label, children } = props;
  const [busy, setBusy] = useState(false);
  const press = () => {
    if (busy || disabled) return;
    setBusy(true);
    void attempt(onClick).then(() => setBusy(false));
  };
  useShortcut(shortcut, press);
  return (
    <button
      type="button"
      class={classOf(props)}
      disabled={disabled}
      aria-busy={busy}
      aria-pressed={pressed}
      aria-expanded={expanded}
      aria-label={label}
      aria-keyshortcuts={shortcut?.toUpperCase()}
      title={label}
      onClick={press}
    >
      {children}
      {shortcut && <kbd aria-hidden="true">{shortcut.toUpperCase()}</kbd>}
    </button>
  );
}

export function LinkButton(props: Look & { href: string; download?: boolean; newTab?: boolean }) {
  const { href, download, newTab, label, children } = props;
  return (
    <a
      class={classOf(props)}
      href={href}
      download={download ? "" : undefined}
      target={newTab ? "_blank" : undefined}
      aria-label={label}
    >
      {children}
    </a>
  );
}

interface SegmentedProps<Value> {
  label: string;
  value: Value;
  options: { value: Value; label: string }[];
  onChange: (value: Value) => void;
}

/** One choice among a few, all in sight. */
export function Segmented<Value>({ label, value, options, onChange }: SegmentedProps<Value>) {
  return (
    <div class="segmented" role="group" aria-label={label}>
      {options.map((option) => (
        <button
          key={option.label}
          type="button"
          aria-pressed={option.value === value}
          onClick={() => onChange(option.value)}
        >
          {option.label}
        </button>
      ))}
    </div>
  );
}

interface TabsProps {
  label: string;
  tabs: { href: string; label: ComponentChildren; current: boolean }[];
}

/** The parts of a view, each at its own address. */
export function Tabs({ label, tabs }: TabsProps) {
  return (
    <nav class="segmented tabs" aria-label={label}>
      {tabs.map((tab) => (
        <a key={tab.href} href={tab.href} aria-current={tab.current ? "page" : undefined}>
          {tab.label}
        </a>
      ))}
    </nav>
  );
}
