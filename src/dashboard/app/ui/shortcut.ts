import { useLayoutEffect, useRef } from "preact/hooks";

const TAKES_WORDS = "textarea, input:not(.number, [type=checkbox], [type=radio], [type=range], [type=file])";
const TAKES_KEYS = `${TAKES_WORDS}, input.number, select`;

/** On a layout with no Latin letters, such as Russian, a letter's key is known by its place. */
function keyOf({ key, code }: KeyboardEvent): string {
  const isOtherAlphabet = /^\P{ASCII}$/u.test(key) && code.startsWith("Key");
  return (isOtherAlphabet ? code.slice(3) : key).toLowerCase();
}

function isMeantForField({ target }: KeyboardEvent, urgent: boolean): boolean {
  if (target instanceof Element && target.matches(urgent ? TAKES_WORDS : TAKES_KEYS)) return true;
  return !urgent && document.querySelector("dialog[open]") !== null;
}

/** Calls `action` when the key is pressed outside fields and dialogs. An `urgent` one yields only to typed words. */
export function useShortcut(key: string | undefined, action: () => void, { urgent = false } = {}): void {
  const latest = useRef(action);
  latest.current = action;
  // A plain effect waits for the next paint, and a key pressed before it would be lost.
  useLayoutEffect(() => {
    const onKeyDown = (event: KeyboardEvent) => {
      if (keyOf(event) !== key || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
      if (isMeantForField(event, urgent)) return;
      event.preventDefault();
      latest.current();
    };
    if (key !== undefined) addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, [key]);
}
