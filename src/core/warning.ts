/** Why a number should not be taken at face value. `code` is for programs, `message` for people. */
export interface Warning {
  code: string;
  message: string;
}
