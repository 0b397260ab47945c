/** Why a number should not be taken at face value. `code` is for programs, `message` for people. */
export interface Warning {
  code: string;
  message: string;
}

/** Each message once. */
export function distinctWarnings(warnings: Warning[]): Warning[] {
  return [...new Map(warnings.map((warning) => [warning.message, warning])).values()];
}
