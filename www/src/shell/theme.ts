import { effect, signal } from "@preact/signals";
import { load, store } from "../state/storage";

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
const stored = load("theme");
/** The user's choice, where it differs from the system's. */
const chosen = signal(stored === "light" || stored === "dark" ? stored : null);

effect(() => void (document.documentElement.dataset.theme = chosen.value ?? "system"));

export function switchTheme(): void {
  const system = systemIsDark.matches ? "dark" : "light";
  const next = (chosen.value ?? system) === "dark" ? "light" : "dark";
  chosen.value = next === system ? null : next;
  store("theme", chosen.value);
}
