import { useEffect, useRef } from "preact/hooks";

const TAKES_TEXT = "textarea, select, input:not([type=checkbox], [type=radio], [type=range], [type=file])";

/** On a layout with no Latin letters, such as Russian, a letter's key is known by its place. */
function keyOf({ key, code }: KeyboardEvent): string {
  const isOtherAlphabet = /^\P{ASCII}$/u.test(key) && code.startsWith("Key");
  return (isOtherAlphabet ? code.slice(3) : key).toLowerCase();
}

/** Calls `action` when the key is pressed, unless the user is typing or a dialog is open. */
export function useShortcut(key: string | undefined, action: () => void): void {
  const latest = useRef(action);
  latest.current = action;
  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent) => {
      if (keyOf(event) !== key || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
      const isTyping = event.target instanceof Element && event.target.matches(TAKES_TEXT);
      if (isTyping || document.querySelector("dialog[open]")) return;
      event.preventDefault();
      latest.current();
    };
    if (key !== undefined) addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, [key]);
}
