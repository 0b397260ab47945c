import { HttpError, RequestTimedOutError } from "@influxdata/influxdb-client";
import { z } from "zod";
import { codeOf, messageOf, RigError } from "../../core/rig-error.ts";
import { parseJson } from "../files.ts";
import { withoutSecrets, type InfluxSettings } from "./settings.ts";

/** Why the database cannot be used just now. It keeps no `cause`, which could hold a credential. */
export class InfluxFault extends RigError {
  /** How long the server asked to be left alone. */
  readonly retryAfterMs: number;

  constructor(code: string, message: string, retryAfterMs = 0) {
    super(code, message);
    this.retryAfterMs = retryAfterMs;
  }
}

/** A write has shown that the database or bucket is not there, and so that nothing sent earlier is. */
export class MissingDatabase extends InfluxFault {}

const errorBody = z.object({ error: z.string().optional(), message: z.string().optional() });

/** What the server said, on one line. */
export function serverWords(error: HttpError, settings: InfluxSettings): string {
  const body = errorBody.safeParse(parseJson(error.body ?? "")).data;
  const plain = error.contentType?.includes("html") ? undefined : error.body;
  const words = body?.message ?? body?.error ?? (plain || error.statusMessage) ?? "";
  return withoutSecrets(words, settings).replace(/\s+/g, " ").trim().slice(0, 500);
}

/** How each generation words a fault of the points themselves. */
const OF_THE_POINTS =
  /partial write|line protocol|(unable|failed) to parse ('|line)|parsing (failed|line)|(type|schema) conflict|invalid column type|retention (policy|period)/i;

/** InfluxDB 3's write-ahead log is shut down, full or failing, or the server is overloaded. */
const OF_A_FAILING_SERVER = /\bwal\b|object store|overloaded/i;

/** A 400 alone does not show it: 2.x answers so to a missing organisation, and 3.x to faults of its own. */
export function blamesPoints(error: unknown): error is HttpError {
  if (!(error instanceof HttpError)) return false;
  return (
    error.statusCode === 413 ||
    ([400, 422].includes(error.statusCode) && OF_THE_POINTS.test(error.body ?? ""))
  );
}

export function hasStatus(error: unknown, status: number): error is HttpError {
  return error instanceof HttpError && error.statusCode === status;
}

export function explain(error: unknown, settings: InfluxSettings): InfluxFault {
  if (error instanceof InfluxFault) return error;
  const server = `InfluxDB at ${settings.url}`;
  if (error instanceof RequestTimedOutError) {
    return new InfluxFault(
      "influx-slow",
      `${server} does not answer in time. Check the server and the network.`,
    );
  }
  if (!(error instanceof HttpError)) {
    const cause = withoutSecrets(codeOf(error) ?? messageOf(error), settings);
    return new InfluxFault(
      "influx-down",
      `Cannot reach ${server} (${cause}). Start it, or correct INFLUX_URL.`,
    );
  }
  const answer = `${server} answers ${error.statusCode} (${serverWords(error, settings)})`;
  if (error.statusCode === 401 || error.statusCode === 403) {
    return new InfluxFault(
      "influx-denied",
      `${answer}. Check INFLUX_TOKEN, or INFLUX_USER and INFLUX_PASSWORD.`,
    );
  }
  const isFailing = error.statusCode === 400 && OF_A_FAILING_SERVER.test(error.body ?? "");
  if (error.statusCode === 429 || error.statusCode >= 500 || isFailing) {
    const message = `${answer}. It is busy or failing; the results stay on disk until it recovers.`;
    return new InfluxFault("influx-busy", message, error.retryAfter() * 1000);
  }
  const next = `Check INFLUX_URL, INFLUX_ORG and INFLUX_BUCKET, and that the bucket "${settings.bucket}" exists.`;
  const isMissing = error.statusCode === 404 && /(database|bucket)\b.*not found/.test(error.body ?? "");
  return new (isMissing ? MissingDatabase : InfluxFault)("influx-refused", `${answer}. ${next}`);
}
