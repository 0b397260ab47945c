/** Why a number should not be taken at face value. `code` is for programs, `message` for people. */
export interface Warning {
  code: string;
  message: string;
}

/** Each message once. */
export function distinctWarnings(warnings: Warning[]): Warning[] {
  return [...new Map(warnings.map((warning) => [warning.message, warning])).values()];
}

/** Those that every one of the items has. */
export function sharedWarnings(items: { warnings: Warning[] }[]): Warning[] {
  const isShared = (warning: Warning) =>
    items.every(({ warnings }) => warnings.some(({ message }) => message === warning.message));
  return items.at(0)?.warnings.filter(isShared) ?? [];
}
