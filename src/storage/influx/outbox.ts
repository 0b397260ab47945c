import type { Ledger } from "./ledger.ts";
import type { InfluxServer, Rejection } from "./server.ts";

/** The batch that InfluxDB's manual advises. */
export const BATCH_LINES = 5000;
/** Well under the 10 MB that InfluxDB 3 takes in one request. */
const BATCH_CHARACTERS = 4_000_000;

/** Lines that belong together, such as a run's. */
export interface Parcel {
  lines: string[];
  ledger: Ledger;
  /** Notes the progress in the ledger, once the server has answered for every line. */
  delivered(stored: string[]): void;
}

/** Gathers parcels, of any sessions, into large writes: InfluxDB 3 takes a second over each, however small. */
export class Outbox {
  readonly #server: InfluxServer;
  #parcels: Parcel[] = [];
  #lines = 0;
  #characters = 0;

  constructor(server: InfluxServer) {
    this.#server = server;
  }

  async add(parcel: Parcel): Promise<void> {
    const characters = parcel.lines.reduce((sum, line) => sum + line.length, 0);
    if (this.#lines + parcel.lines.length > BATCH_LINES || this.#characters + characters > BATCH_CHARACTERS) {
      await this.flush();
    }
    this.#parcels.push(parcel);
    this.#lines += parcel.lines.length;
    this.#characters += characters;
  }

  async flush(): Promise<void> {
    const parcels = this.#parcels.splice(0);
    this.#lines = this.#characters = 0;
    const refused = await this.#write(parcels.flatMap(({ lines }) => lines));
    for (const parcel of parcels) {
      parcel.ledger.setAside(parcel.lines.flatMap((line) => refused.get(line) ?? []));
      const stored = parcel.lines.filter((line) => !refused.has(line));
      if (stored.length > 0) parcel.ledger.advance({ storedAtMs: Date.now() });
      parcel.delivered(stored);
    }
    for (const ledger of new Set(parcels.map(({ ledger }) => ledger))) await ledger.save();
  }

  async #write(lines: string[]): Promise<Map<string, Rejection>> {
    const refused = new Map<string, Rejection>();
    for (let start = 0; start < lines.length; start += BATCH_LINES) {
      const rejections = await this.#server.write(lines.slice(start, start + BATCH_LINES));
      for (const rejection of rejections) refused.set(rejection.line, rejection);
    }
    return refused;
  }
}
