export const EXIT = { done: 0, limitFailed: 1, unusable: 2, bug: 70 } as const;

export function printJson(document: unknown): void {
  console.log(JSON.stringify(document, null, 2));
}
