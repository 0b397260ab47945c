import { RigError } from "../../core/rig-error.ts";

export interface InfluxSettings {
  /** Without any user, password or query, so it may be shown. */
  url: string;
  /** The database, in 1.x. */
  bucket: string;
  org?: string;
  token?: string;
  login?: { user: string; password: string };
  /** Whether every sample is sent too, and not only the results. */
  waveforms: boolean;
}

type Environment = Record<string, string | undefined>;

/** The message never quotes the text, which may hold a password. */
function parseUrl(text: string): { url: string; user: string; password: string } {
  try {
    const { protocol, origin, pathname, username, password } = new URL(text);
    if (protocol !== "http:" && protocol !== "https:") throw new TypeError("not a web address");
    return {
      url: origin + pathname.replace(/(\/api\/v2)?\/*$/, ""),
      user: decodeURIComponent(username),
      password: decodeURIComponent(password),
    };
  } catch {
    throw new RigError(
      "influx-settings",
      "INFLUX_URL is not a web address. Write it like http://localhost:8086.",
    );
  }
}

/** The database that the environment names; undefined if it names none. */
export function influxSettings(env: Environment): InfluxSettings | undefined {
  const setting = (name: string) => env[`INFLUX_${name}`]?.trim() || undefined;
  const address = setting("URL");
  if (!address) return undefined;
  const { url, ...inUrl } = parseUrl(address);
  const token = setting("TOKEN");
  if (token && /[^ -~]/.test(token)) {
    throw new RigError("influx-settings", "INFLUX_TOKEN holds a character that no token has. Copy it again.");
  }
  const user = setting("USER") ?? setting("USERNAME") ?? inUrl.user;
  return {
    url,
    bucket: setting("BUCKET") ?? "rigscope",
    org: setting("ORG"),
    token,
    login: user ? { user, password: env.INFLUX_PASSWORD ?? inUrl.password } : undefined,
    waveforms: /^(1|true|yes)$/i.test(setting("WAVEFORMS") ?? ""),
  };
}

export function basicCredential(userAndPassword: string): string {
  return Buffer.from(userAndPassword).toString("base64");
}

/** Text from a server or a proxy, made fit to show and to store: some echo the request's credentials. */
export function withoutSecrets(text: string, { token, login }: InfluxSettings): string {
  const pair = login && `${login.user}:${login.password}`;
  const encoded = [pair, token].map((secret) => secret && basicCredential(secret));
  return [...encoded, token, login?.password].reduce<string>(
    (clean, secret) => (secret ? clean.replaceAll(secret, "***") : clean),
    text,
  );
}
