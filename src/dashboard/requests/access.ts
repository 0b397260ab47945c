import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { isIP } from "node:net";
import { hostname } from "node:os";
import { RigError } from "../../core/rig-error.ts";
import type { Role } from "../shared/messages.ts";

export interface AccessOptions {
  /** The address or name to listen on. */
  host: string;
  /** Gives full control. Required beyond loopback. */
  token?: string;
  /** Lets its holder look but change nothing. */
  viewToken?: string;
}

/** Too long to guess by asking the server. */
const SHORTEST_TOKEN = 12;

const isLoopback = (name: string) =>
  name === "localhost" || name === "::1" || (isIP(name) === 4 && name.startsWith("127."));

/** The cookie holds this in place of the token, and equal lengths let it be compared in constant time. */
const digest = (text: string) => createHash("sha256").update(`rigscope:${text}`).digest("hex");

function parseUrl(text: string): URL | undefined {
  return URL.canParse(text) ? new URL(text) : undefined;
}

/** Cookies do not tell ports apart, and one machine may serve several dashboards. */
const cookieName = ({ host }: IncomingHttpHeaders) => `rigscope-${parseUrl(`http://${host}`)?.port ?? ""}`;

function checkTokens({ host, token, viewToken }: AccessOptions): void {
  const refuse = (message: string) => new RigError("bad-token-setting", message);
  if (token === undefined && viewToken !== undefined) {
    throw refuse("A view-only token protects nothing unless control needs a token too. Set both.");
  }
  if (token === undefined && !isLoopback(host)) {
    throw refuse(
      `Listening on ${host} would let other machines move the rig. Set a token, or use 127.0.0.1.`,
    );
  }
  if ([token, viewToken].some((each) => each !== undefined && each.length < SHORTEST_TOKEN)) {
    throw refuse(`A token that short could be guessed. Use at least ${SHORTEST_TOKEN} characters.`);
  }
  if (token !== undefined && token === viewToken) {
    throw refuse("The view-only token is the same as the control token. Choose another.");
  }
}

/** Decides who may use the dashboard, from the headers of a request. Refusals are RigErrors. */
export class Access {
  readonly #options: AccessOptions;

  constructor(options: AccessOptions) {
    checkTokens(options);
    this.#options = options;
  }

  get needsToken(): boolean {
    return this.#options.token !== undefined;
  }

  /** Another site can point its own name at this machine, so only names that are known to be ours pass. */
  checkHost({ host = "" }: IncomingHttpHeaders): void {
    const url = /^[\w.:[\]-]+$/.test(host) ? parseUrl(`http://${host}`) : undefined;
    const name = url?.hostname.replace(/^\[|\]$/g, "") ?? "";
    const ownNames = [this.#options.host, hostname(), `${hostname()}.local`].map((own) => own.toLowerCase());
    const isServedWidely = !isLoopback(this.#options.host);
    if (isLoopback(name) || (isServedWidely && (isIP(name) !== 0 || ownNames.includes(name)))) return;
    throw new RigError(
      "foreign-host",
      "The dashboard does not answer to this name. Use the address that it printed.",
    );
  }

  /** Refuses what a page of another site asks for. Programs send neither header, and pass. */
  checkOrigin(headers: IncomingHttpHeaders): void {
    this.checkHost(headers);
    const { origin, host, "sec-fetch-site": site = "none" } = headers;
    const isOwnOrigin = origin === undefined || parseUrl(origin)?.host === parseUrl(`http://${host}`)?.host;
    if (isOwnOrigin && (site === "none" || site === "same-origin")) return;
    throw new RigError(
      "foreign-origin",
      "Another site may not use the dashboard. Open the dashboard's own address.",
    );
  }

  /** Applies every check. The token comes as `Authorization: Bearer`, or as the cookie from signing in. */
  admit(headers: IncomingHttpHeaders): Role {
    this.checkOrigin(headers);
    if (this.#options.token === undefined) return "control";
    const bearer = /^Bearer (.+)$/i.exec(headers.authorization ?? "")?.[1];
    const cookie = new RegExp(`(?:^|; *)${cookieName(headers)}=([0-9a-f]{64})(?:;|$)`).exec(
      headers.cookie ?? "",
    );
    const role = this.#roleOf(bearer === undefined ? cookie?.[1] : digest(bearer));
    if (role) return role;
    throw new RigError("token-needed", "This dashboard needs its token. Ask whoever started it.");
  }

  /** The `Set-Cookie` header that admits a browser until it closes. */
  signIn(headers: IncomingHttpHeaders, token: string): string {
    if (!this.#roleOf(digest(token))) {
      throw new RigError("token-needed", "That is not this dashboard's token. Check it and try again.");
    }
    return `${cookieName(headers)}=${digest(token)}; Path=/; HttpOnly; SameSite=Strict`;
  }

  /** The `Set-Cookie` header that makes a browser forget its token. */
  signOut(headers: IncomingHttpHeaders): string {
    return `${cookieName(headers)}=; Path=/; HttpOnly; SameSite=Strict; Max-Age=0`;
  }

  #roleOf(offered: string | undefined): Role | undefined {
    const matches = (token: string | undefined) =>
      token !== undefined &&
      offered !== undefined &&
      timingSafeEqual(Buffer.from(digest(token)), Buffer.from(offered));
    if (matches(this.#options.token)) return "control";
    return matches(this.#options.viewToken) ? "view" : undefined;
  }
}

export function checkMayControl(role: Role): void {
  if (role === "control") return;
  throw new RigError(
    "view-only",
    "This token only lets you look. Sign in with the control token to change anything.",
  );
}
