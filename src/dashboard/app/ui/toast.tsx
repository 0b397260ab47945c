import { signal } from "@preact/signals";
import { messageOf } from "../../../core/rig-error.ts";

interface Toast {
  message: string;
  tone: "good" | "bad";
}

const SHOWN_MS = { good: 3500, bad: 12_000 };
/** A slow reader's pace. */
const MS_PER_LETTER = 80;
const toasts = signal<Toast[]>([]);

function dismiss(shown: Toast): void {
  toasts.value = toasts.value.filter((each) => each !== shown);
}

/** A passing message at the foot of the page. */
export function toast(message: string, tone: Toast["tone"] = "good"): void {
  const shown = { message, tone };
  toasts.value = [...toasts.value.filter((each) => each.message !== message).slice(-2), shown];
  setTimeout(() => dismiss(shown), Math.max(SHOWN_MS[tone], MS_PER_LETTER * message.length));
}

/** Runs what the user asked for, and shows why if it fails. */
export async function attempt(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    toast(messageOf(error), "bad");
  }
}

export function Toasts() {
  return (
    <div class="toasts" role="status">
      {toasts.value.map((shown) => (
        <p key={shown.message} class={`toast ${shown.tone}`}>
          {shown.message}
          <button
            type="button"
            class="button quiet small"
            aria-label="Dismiss"
            onClick={() => dismiss(shown)}
          >
            ×
          </button>
        </p>
      ))}
    </div>
  );
}
