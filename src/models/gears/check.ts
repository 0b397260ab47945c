/** A limit that a design is held to. With "warn" the gears still run; with "fail" they do not, or not for long. */
export interface Check {
  code: string;
  status: "pass" | "warn" | "fail";
  /** What was found and, unless it passes, which setting to change. */
  message: string;
}

export function verdict(code: string, status: Check["status"], finding: string, remedy: string): Check {
  return { code, status, message: status === "pass" ? `${finding}.` : `${finding}. ${remedy}.` };
}
