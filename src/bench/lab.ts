import { EventEmitter } from "node:events";
import type { Connect } from "../acquisition/connection.ts";
import { RigPorts } from "../acquisition/rig-ports.ts";
import { RigError } from "../core/rig-error.ts";
import { readSamples } from "../pipeline/session-samples.ts";
import { rigId } from "../rig/rig-file.ts";
import type { Rig } from "../rig/rig-schema.ts";
import type { DatabaseStatus } from "../storage/database-status.ts";
import { InfluxSync } from "../storage/influx/influx-sync.ts";
import { influxSettings, type InfluxSettings } from "../storage/influx/settings.ts";
import type { Lab } from "./bench-types.ts";
import { deviceFeed, type OpenFeed } from "./feed.ts";
import { openBench, type BenchOptions, type RigBench } from "./rig-bench.ts";
import { twinWarning } from "./rig-device.ts";

export type RigSetup = Omit<BenchOptions, "dataDir" | "feed" | "id" | "labHint">;
export type BenchSetup = RigSetup & ({ connect: Connect } | { feed: OpenFeed });

export interface LabOptions {
  dataDir: string;
  /** Names the database, if any. */
  env?: Record<string, string | undefined>;
}

export function openLab(options: LabOptions): OpenLab {
  return new OpenLab(options);
}

export class OpenLab extends EventEmitter<{ benches: [] }> implements Lab {
  readonly dataDir: string;
  readonly influx?: InfluxSettings;
  readonly #benches = new Map<string, RigBench | undefined>();
  readonly #ports = new RigPorts();
  readonly #sync?: InfluxSync;
  #closing?: Promise<void>;

  constructor({ dataDir, env = {} }: LabOptions) {
    super();
    this.dataDir = dataDir;
    this.influx = influxSettings(env);
    this.#sync = this.influx && new InfluxSync(dataDir, this.influx, { waveforms: readSamples });
    this.#sync?.start();
  }

  benches(): RigBench[] {
    return [...this.#benches.values()].filter((bench) => bench !== undefined);
  }

  database(): DatabaseStatus {
    return this.#sync?.status() ?? { kind: "off" };
  }

  async addRig(rig: Rig, rigFile?: string): Promise<RigBench> {
    return (await this.addRigs([{ rig, rigFile }]))[0];
  }

  /** Starts benches on their serial ports. Each knows of the others' devices before it opens one. */
  async addRigs(setups: RigSetup[]): Promise<RigBench[]> {
    const joined = setups.map((setup) => ({ ...setup, connect: this.#ports.join(setup.rig) }));
    const benches: RigBench[] = [];
    try {
      for (const setup of joined) benches.push(await this.addBench(setup));
      return benches;
    } finally {
      for (const { rig } of joined.slice(benches.length)) this.#ports.leave(rig);
    }
  }

  async addBench(setup: BenchSetup): Promise<RigBench> {
    const id = rigId(setup.rig);
    this.#refuseTwin(id, setup.rig);
    // The place is taken at once, as opening the session takes a moment.
    this.#benches.set(id, undefined);
    const feed = "feed" in setup ? setup.feed : deviceFeed(setup.connect, setup.rig);
    const labHint = (own: Rig) =>
      twinWarning(
        own,
        this.benches().map(({ rig }) => rig),
      );
    const bench = await openBench({ ...setup, id, feed, labHint, dataDir: this.dataDir }).catch(
      (error: unknown) => {
        this.#benches.delete(id);
        throw error;
      },
    );
    this.#benches.set(id, bench);
    bench.on("result", () => this.#sync?.nudge());
    this.emit("benches");
    return bench;
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #close(): Promise<void> {
    await Promise.all(this.benches().map((bench) => bench.close()));
    await this.#sync?.close();
  }

  #refuseTwin(id: string, { name, port, deviceId }: Rig): void {
    if (this.#benches.has(id)) {
      throw new RigError(
        "rig-exists",
        `A rig named "${name}" is already running. Give this one another name.`,
      );
    }
    const isToldApart = (rig: Rig) => deviceId && rig.deviceId && deviceId !== rig.deviceId;
    const user = this.benches().find(
      ({ rig }) => port.path !== undefined && rig.port.path === port.path && !isToldApart(rig),
    );
    if (user)
      throw new RigError("port-taken", `${port.path} is in use by "${user.rig.name}". Choose another port.`);
  }
}
