import { signal } from "@preact/signals";

const kept = signal<Record<string, unknown>>({});

/** Like `useState`, but it outlasts a visit to another channel or view: a point may have taken a crane to read. */
export function keptState<Value>(key: string[], first: Value): [Value, (change: Partial<Value>) => void] {
  const name = JSON.stringify(key);
  const latest = () => (kept.value[name] ?? first) as Value;
  return [latest(), (change) => (kept.value = { ...kept.value, [name]: { ...latest(), ...change } })];
}
