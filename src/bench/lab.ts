import { EventEmitter } from "node:events";
import type { Connect } from "../acquisition/connection.ts";
import { RigPorts } from "../acquisition/rig-ports.ts";
import { isSamePort } from "../acquisition/serial/port-list.ts";
import { RigError } from "../core/rig-error.ts";
import { readSamples } from "../pipeline/session-samples.ts";
import { deviceSettings, type Device } from "../rig/device-schema.ts";
import { rigId, type RigEdit } from "../rig/rig-file.ts";
import { devicesOf, type Rig } from "../rig/rig-schema.ts";
import type { DatabaseStatus } from "../storage/database-status.ts";
import { InfluxSync } from "../storage/influx/influx-sync.ts";
import { influxSettings, type InfluxSettings } from "../storage/influx/settings.ts";
import type { BenchOptions, Lab } from "./bench-types.ts";
import { deviceFeed, type OpenFeed } from "./feed.ts";
import { openBench, type RigBench } from "./rig-bench.ts";
import { twinWarning } from "./rig-device.ts";

export type RigSetup = Omit<BenchOptions, "dataDir" | "feed" | "labHint">;
export type BenchSetup = RigSetup & ({ connect: Connect | Connect[] } | { feed: OpenFeed });

export interface LabOptions {
  dataDir: string;
  /** Names the database, if any. */
  env?: Record<string, string | undefined>;
}

/** All that a rig's ports were opened with. */
function linkSettings(rig: Rig): string {
  const keys = ["name", ...Object.keys(deviceSettings)] as (keyof Device)[];
  return JSON.stringify([rig.deviceId, devicesOf(rig).map((device) => keys.map((key) => device[key]))]);
}

export function openLab(options: LabOptions): OpenLab {
  return new OpenLab(options);
}

export class OpenLab
  extends EventEmitter<{ benches: []; added: [RigBench]; removed: [RigBench] }>
  implements Lab
{
  readonly dataDir: string;
  readonly influx?: InfluxSettings;
  #benches: RigBench[] = [];
  /** The ids of rigs that are being started or renamed, which takes a moment. */
  readonly #reserved = new Set<string>();
  /** Each bench's rig, as it joined the ports. */
  readonly #joined = new Map<RigBench, Rig>();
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
    return [...this.#benches];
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
    const feed = "feed" in setup ? setup.feed : deviceFeed(setup.connect, setup.rig);
    const labHint = (own: Rig) =>
      twinWarning(
        own,
        this.benches().map(({ rig }) => rig),
      );
    const bench = await this.#unlessTwin(setup.rig, undefined, async () => {
      const opened = await openBench({ ...setup, feed, labHint, dataDir: this.dataDir });
      this.#benches.push(opened);
      return opened;
    });
    this.#joined.set(bench, setup.rig);
    bench.on("result", () => this.#sync?.nudge());
    this.emit("added", bench);
    this.emit("benches");
    return bench;
  }

  async editRig(id: string, edit: RigEdit): Promise<void> {
    const bench = this.#bench(id);
    const keepsPorts = linkSettings(bench.rig) === linkSettings(edit.after);
    await this.#unlessTwin(edit.after, bench, () =>
      bench.changes.edit(edit, keepsPorts ? undefined : (rig) => this.#rejoin(bench, rig)),
    );
  }

  async removeRig(id: string): Promise<void> {
    const bench = this.#bench(id);
    await bench.retire();
    this.#leavePorts(bench);
    this.#benches = this.#benches.filter((other) => other !== bench);
    this.emit("removed", bench);
    this.emit("benches");
  }

  lendPorts<Found>(id: string, work: () => Promise<Found>): Promise<Found> {
    const bench = this.#bench(id);
    return bench.changes.lendPorts(work, (rig) => this.#rejoin(bench, rig));
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #close(): Promise<void> {
    await Promise.all(this.benches().map((bench) => bench.close()));
    await this.#sync?.close();
  }

  #bench(id: string): RigBench {
    const bench = this.#benches.find((each) => each.id === id);
    if (bench) return bench;
    throw new RigError("bench-not-found", "There is no such bench. Choose one on the Bench page.");
  }

  #leavePorts(bench: RigBench): void {
    const rig = this.#joined.get(bench);
    if (rig) this.#ports.leave(rig);
    this.#joined.delete(bench);
  }

  #rejoin(bench: RigBench, rig: Rig): OpenFeed {
    this.#leavePorts(bench);
    this.#joined.set(bench, rig);
    return deviceFeed(this.#ports.join(rig), rig);
  }

  /** Holds the rig's name while `work` gives it a bench, which may be its `own` already. */
  async #unlessTwin<Done>(rig: Rig, own: RigBench | undefined, work: () => Promise<Done>): Promise<Done> {
    const id = rigId(rig);
    this.#refuseTwin(
      rig,
      this.#benches.filter((bench) => bench !== own),
    );
    this.#reserved.add(id);
    return work().finally(() => this.#reserved.delete(id));
  }

  #refuseTwin(own: Rig, others: RigBench[]): void {
    const { name, deviceId } = own;
    const id = rigId({ name });
    if (this.#reserved.has(id) || others.some((other) => other.id === id)) {
      throw new RigError(
        "rig-exists",
        `A rig named "${name}" is already running. Give this one another name.`,
      );
    }
    for (const [place, { port }] of devicesOf(own).entries()) {
      const isToldApart = (rig: Rig, at: number) =>
        place + at === 0 && deviceId && rig.deviceId && deviceId !== rig.deviceId;
      const user = others.find(({ rig }) =>
        devicesOf(rig).some((other, at) => isSamePort(other.port.path, port.path) && !isToldApart(rig, at)),
      );
      if (user)
        throw new RigError(
          "port-taken",
          `${port.path} is in use by "${user.rig.name}". Choose another port.`,
        );
    }
  }
}
