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

const errorBody = z.object({ error: z.string().optional(), message: z.string().optional() });

/** What the server said, on one line. */
export function serverWords(error: HttpError, settings: InfluxSettings): string {
  const body = errorBody.safeParse(parseJson(error.body ?? "")).data;
  const plain = error.contentType?.includes("html") ? undefined : error.body;
  const words = body?.message ?? body?.error ?? (plain || error.statusMessage) ?? "";
  return withoutSecrets(words, settings).replace(/\s+/g, " ").trim().slice(0, 500);
}

/** Whether the points are at fault. 2.x also answers 400 to a missing organisation, which would refuse any point. */
export function blamesPoints(error: unknown): error is HttpError {
  if (!(error instanceof HttpError) || ![400, 413, 422].includes(error.statusCode)) return false;
  const words = error.body ?? "";
  return (
    /partial write|pars(e|ing)/i.test(words) || !/\b(org|orgID|organization|bucket|HTTPS)\b/i.test(words)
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
  if (error.statusCode === 429 || error.statusCode >= 500) {
    const message = `${answer}. It is busy or failing; the results stay on disk until it recovers.`;
    return new InfluxFault("influx-busy", message, error.retryAfter() * 1000);
  }
  const next = `Check INFLUX_URL and INFLUX_ORG, and that the bucket "${settings.bucket}" exists.`;
  return new InfluxFault("influx-refused", `${answer}. ${next}`);
}
