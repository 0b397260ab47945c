import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { Loading } from "./states.tsx";
import { attempt } from "./toast.tsx";

interface FileDropProps {
  label: string;
  /** While a promise is pending the area is busy. If it rejects, its message is shown. */
  onFiles: (files: File[]) => unknown;
  multiple?: boolean;
  accept?: string;
  disabled?: boolean;
  /** What kinds of file will do. */
  children?: ComponentChildren;
}

// A browser opens a file that is dropped beside the area in place of the page, and Stop would go with it.
for (const name of ["dragover", "drop"] as const) {
  addEventListener(name, (event) => {
    const isOnArea = event.target instanceof Element && event.target.matches("input[type=file]:enabled");
    if (isOnArea || !event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.dataTransfer.dropEffect = "none";
  });
}

/** An area that takes files by drop, click or keyboard. It is one file input, stretched over the whole. */
export function FileDrop({ label, onFiles, multiple, accept, disabled, children }: FileDropProps) {
  const [state, setState] = useState<"idle" | "over" | "busy">("idle");
  const take = async (input: HTMLInputElement) => {
    const files = [...(input.files ?? [])];
    setState("busy");
    if (files.length > 0) await attempt(() => onFiles(files));
    input.value = "";
    setState("idle");
  };
  return (
    <div class={`file-drop ${state}`}>
      <input
        type="file"
        aria-label={label}
        {...{ multiple, accept, disabled }}
        onDragEnter={() => setState("over")}
        onDragLeave={() => setState("idle")}
        onChange={({ currentTarget }) => void take(currentTarget)}
      />
      {state === "busy" ? <Loading>Reading the file…</Loading> : <strong>{label}</strong>}
      {children && <p class="muted">{children}</p>}
    </div>
  );
}
