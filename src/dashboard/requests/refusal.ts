import { keyText } from "../../core/phrase.ts";
import { messageOf, RigError } from "../../core/rig-error.ts";
import type { Refusal } from "../shared/messages.ts";
import { AS_FIELDS } from "./wording.ts";

const STATUS_OF: Record<string, number> = {
  "token-needed": 401,
  "view-only": 403,
  "foreign-host": 403,
  "foreign-origin": 403,
  "outside-data-folder": 403,
  "too-large": 413,
};

/** express marks what it cannot read, such as broken JSON or a broken address, with a 4xx status. */
function statusOfUnreadable(error: unknown): number | undefined {
  const status = error instanceof Error && "status" in error ? error.status : undefined;
  return typeof status === "number" && status >= 400 && status < 500 ? status : undefined;
}

/** The message has the form's words, so a script is told apart which key it is about. */
function keyOf({ phrase }: RigError): string | undefined {
  const part = [phrase].flat().find((each) => typeof each === "object" && "key" in each);
  return part && part.key.length > 0 ? keyText({ key: part.key }) : undefined;
}

/** Words any failure for the browser. A fault of rigscope's own is printed in full on the server alone. */
export function refusalOf(error: unknown): { status: number; refusal: Refusal & { key?: string } } {
  if (error instanceof RigError) {
    const [{ code }, message] = [error, messageOf(error, AS_FIELDS)];
    return {
      status: STATUS_OF[code] ?? (code.endsWith("not-found") ? 404 : 400),
      refusal: { code, message, key: keyOf(error) },
    };
  }
  const status = statusOfUnreadable(error);
  if (status !== undefined) {
    const cause = status === 413 ? "is too large" : "cannot be read";
    return {
      status,
      refusal: { code: "bad-request", message: `The request ${cause}. Check it and try again.` },
    };
  }
  console.error("The dashboard met a fault of its own. Please report it with the lines below.\n", error);
  const message = "rigscope met a fault of its own. Please report it with the lines in its terminal.";
  return { status: 500, refusal: { code: "fault", message } };
}
