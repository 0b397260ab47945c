import { computed, effect, signal, type Signal } from "@preact/signals";
import type { Theme } from "../../../charts/palette.ts";

/** A choice that this browser remembers. Where storage is forbidden it lasts until the page closes. */
export function remembered<Choice extends string>(
  name: string,
  choices: [Choice, ...Choice[]],
): Signal<Choice> {
  const key = `rigscope.${name}`;
  const choice = signal(choices[0]);
  try {
    choice.value = choices.find((each) => each === localStorage.getItem(key)) ?? choices[0];
    effect(() => localStorage.setItem(key, choice.value));
  } catch {
    // The first choice stands.
  }
  return choice;
}

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
const systemTheme = signal<Theme>(systemIsDark.matches ? "dark" : "light");
systemIsDark.addEventListener("change", ({ matches }) => (systemTheme.value = matches ? "dark" : "light"));

const chosenTheme = remembered("theme", ["system", "light", "dark"]);

export const theme = computed(() => (chosenTheme.value === "system" ? systemTheme.value : chosenTheme.value));

/** Going back to the system's own theme means following the system again. */
export function toggleTheme(): void {
  const other = theme.value === "dark" ? "light" : "dark";
  chosenTheme.value = other === systemTheme.value ? "system" : other;
}

effect(() => {
  document.documentElement.dataset.theme = theme.value;
});
