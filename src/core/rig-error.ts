import { phrase, worded, type Message, type Wording } from "./phrase.ts";

/** A fault that the user can mend. The message is one line with the cause and the next step. */
export class RigError extends Error {
  override readonly name = "RigError";
  readonly code: string;
  /** The message with the settings that would mend the fault, for each front end to word. */
  readonly phrase: Message;

  constructor(code: string, message: Message, options?: ErrorOptions) {
    super(worded(message), options);
    this.code = code;
    this.phrase = message;
  }
}

export function messageOf(error: unknown, wording?: Wording): string {
  if (error instanceof RigError) return worded(error.phrase, wording);
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error (`ENOENT`) or a RigError. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

const FILE_FAULTS: Record<string, string> = {
  ENOENT: "it, or its folder, does not exist. Check the path.",
  ENOTDIR: "part of the path is not a folder. Check the path.",
  EISDIR: "it is a folder. Name a file.",
  EEXIST: "it already exists. Choose another name.",
  EACCES: "permission is denied. Change its permissions or choose another path.",
  EPERM: "permission is denied. Change its permissions or choose another path.",
  EBUSY: "another program holds it. Close that program and try again.",
  EROFS: "the disk is read-only. Choose another folder.",
  ENOSPC: "the disk is full. Free some space or choose another disk.",
};

/** Node ends a system error's message with the call and the path, which each front end shows in its own way. */
function withoutCall(cause: unknown): string {
  const call = cause instanceof Error && "syscall" in cause ? String(cause.syscall) : undefined;
  return call ? messageOf(cause).split(`, ${call}`)[0] : messageOf(cause);
}

/** Words a failed file operation for the user. */
export function fileError(action: "read" | "write", path: string, cause: unknown): RigError {
  if (cause instanceof RigError) return cause;
  const reason = FILE_FAULTS[codeOf(cause) ?? ""] ?? `${withoutCall(cause)}. Check the path and the disk.`;
  return new RigError(`cannot-${action}`, phrase`Cannot ${action} ${{ path }}: ${reason}`, { cause });
}
