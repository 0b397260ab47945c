import { signal } from "@preact/signals";

/** Each description is stored under its own key, so that two tabs never write over each other's. */
const PREFIX = "rigscope.gearbox.";
/** The one that is shown; 0 while the examples are. A tab remembers its own, and a new tab starts from the latest. */
const IN_USE = "rigscope.gearbox-in-use";

function stored(): Map<number, string> {
  const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
  return new Map(keys.map((key) => [Number(key.slice(PREFIX.length)), localStorage.getItem(key) ?? ""]));
}

/** The texts that the user has edited or opened in this browser, by their numbers from 1. */
export const ownTexts = signal(new Map<number, string>());
export const ownInUse = signal(0);
/** The browser's storage is full or forbidden, so they last only until the page closes. */
export const cannotKeep = signal(false);

function withStorage(use: () => void): void {
  try {
    use();
  } catch {
    cannotKeep.value = true;
  }
}

withStorage(() => {
  ownTexts.value = stored();
  ownInUse.value = Number(sessionStorage.getItem(IN_USE) ?? localStorage.getItem(IN_USE));
});
addEventListener("storage", () => cannotKeep.value || (ownTexts.value = stored()));

export const ownLabel = (number: number) => (number === 1 ? "Your own" : `Your own ${number}`);

export function showOwn(number: number): void {
  ownInUse.value = number;
  withStorage(() =>
    [sessionStorage, localStorage].forEach((storage) => storage.setItem(IN_USE, String(number))),
  );
}

/** With no number it is kept beside the others. */
export function keepOwn(text: string, number?: number): void {
  const texts = ownTexts.value;
  number ??= Math.max(0, ...texts.keys()) + 1;
  ownTexts.value = new Map(texts).set(number, text);
  withStorage(() => localStorage.setItem(`${PREFIX}${number}`, text));
  showOwn(number);
}

export function deleteOwn(number: number): void {
  ownTexts.value = new Map([...ownTexts.value].filter(([other]) => other !== number));
  withStorage(() => localStorage.removeItem(`${PREFIX}${number}`));
  showOwn(0);
}
