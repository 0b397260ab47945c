import type { Warning } from "../core/warning.ts";
import { parseValue } from "../core/yaml-text.ts";
import { rigId, saveEdit, saveRefit, type RigEdit } from "../rig/rig-file.ts";
import { rigSchema, type Rig, type RigChannel } from "../rig/rig-schema.ts";
import type { Specimen } from "../runs/kinds.ts";
import { triggerAfter } from "./carrying-over.ts";
import type { OpenFeed } from "./feed.ts";
import type { DrivenRig } from "./plans/driven-rig.ts";
import { gaugeN, stillLoaded } from "./plans/gauge.ts";
import { changesSpecimen, refitted, type Refit } from "./refitting.ts";
import type { RigControls } from "./rig-controls.ts";

export interface ChangeOptions {
  rig: Rig;
  /** Where the device's id, and a new calibration, specimen or limit, is saved. */
  rigFile?: string;
  /** Changes a simulated rig's specimen. On a real rig a plan asks the technician to. */
  mount?: (specimen: Specimen) => void;
}

interface Parts {
  bench: Pick<DrivenRig, "rig" | "status" | "recent">;
  controls: RigControls;
  refuseDuringPlan: () => void;
  /** Called before anything is moved or changed. */
  takeOver: () => void;
  closeFeed: () => Promise<void>;
  openFeed: (feed: OpenFeed) => void;
}

/** Opens the ports of a rig. */
type FeedOf = (rig: Rig) => OpenFeed;

/** A tare is in raw counts, so it outlasts another name or unit, but not another formula, device or calibration. */
function taresKept({ before, after, was }: RigEdit): Map<string, string> | undefined {
  if (before.deviceId !== after.deviceId) return new Map();
  if (before.channels.length === 0) return undefined;
  const pairs = before.channels.flatMap(({ name, formula, calibration }): [string, string][] => {
    const same = after.channels.find((_, index) => was.channels[index] === name);
    const isKept = same && same.formula === formula && same.calibration?.zero === calibration?.zero;
    return isKept ? [[name, same.name]] : [];
  });
  return new Map(pairs);
}

/** Changes a rig that is at work. Each change goes into the rig file, whose path it gives, and begins a session. */
export class RigChanges {
  /** The rig as its file has it, whatever specimen a plan has left mounted. */
  firstRig: Rig;
  /** The ids that it had under other names. */
  readonly formerIds: string[] = [];
  /** It is being edited, or its ports are lent, so it takes no command. */
  isUnderWay = false;
  readonly #options: ChangeOptions;
  readonly #parts: Parts;
  /** While a specimen is being changed: what the gauge read before. */
  #unloadedFromN?: number;

  constructor(options: ChangeOptions, parts: Parts) {
    this.firstRig = options.rig;
    this.#options = options;
    this.#parts = parts;
  }

  /** Stands while a specimen is to be changed and the force is not yet off. */
  get warning(): Warning | undefined {
    return this.#unloadedFromN === undefined
      ? undefined
      : stillLoaded(this.#parts.bench, this.#unloadedFromN);
  }

  /** Someone has armed or loaded the rig again, so the new specimen is in. */
  mounted(): void {
    this.#unloadedFromN = undefined;
  }

  /** Of the channels in use, some have a new calibration or delay. The one that is `zeroed` loses its tare. */
  async calibrate(inUse: RigChannel[], changed: RigChannel[], zeroed?: string): Promise<string | undefined> {
    const { bench, controls, refuseDuringPlan } = this.#parts;
    const { rigFile } = this.#options;
    const before = bench.rig;
    const names = inUse.map(({ name }) => name);
    const was = { channels: names, devices: before.devices?.map(({ name }) => name) ?? [] };
    const channels = inUse.map((channel) => changed.find(({ name }) => name === channel.name) ?? channel);
    const trigger = triggerAfter({ before, after: { ...before, channels }, was });
    const rig = parseValue({ ...before, channels, trigger }, rigSchema, "The calibration");
    refuseDuringPlan();
    if (rigFile) saveEdit(rigFile, { before, after: rig, was });
    const keptTares = names.filter((name) => name !== zeroed);
    await controls.newSession({ rig, renamed: new Map(keptTares.map((name) => [name, name])) });
    return rigFile;
  }

  async refit(change: Refit): Promise<string | undefined> {
    const { bench, controls, refuseDuringPlan, takeOver } = this.#parts;
    const { rigFile, mount } = this.#options;
    refuseDuringPlan();
    const rig = refitted(bench.rig, change, bench.status().setPointN);
    // The specimen that is mounted may be a plan's, which new limits alone must not make the rig file's.
    const specimen = changesSpecimen(bench.rig, rig) ? rig.specimen : undefined;
    takeOver();
    if (specimen) {
      // Neither the old specimen's last swings nor the knocks of mounting may become a run of the new one.
      controls.arm(false);
      this.#unloadedFromN = gaugeN(bench);
      await controls.release();
      refuseDuringPlan();
    }
    if (rigFile)
      saveRefit(rigFile, { specimen, limits: rig.limits, keep: change.keep }, change.specimen?.catalogue);
    if (specimen) mount?.(specimen);
    // Another specimen must not pass for the last one.
    const isOther = specimen && specimen.name !== bench.rig.specimen?.name;
    await controls.newSession({
      rig,
      serial: change.serial ?? (isOther ? "" : undefined),
      factors: change.factors,
    });
    this.firstRig = { ...rig, specimen: specimen ?? this.firstRig.specimen };
    return rigFile;
  }

  /** With no `feedOf` the ports stay open, so that the rig holds its force and every sample lands in a session. */
  async edit(edit: RigEdit, feedOf?: FeedOf): Promise<void> {
    const { before, after: rig } = edit;
    const begin = async () => {
      if (rigId(rig) !== rigId(before)) this.formerIds.push(rigId(before));
      await this.#parts.controls.newSession({ rig, renamed: taresKept(edit) });
      this.firstRig = { ...rig, specimen: this.firstRig.specimen ?? rig.specimen };
    };
    await this.#alone(async () => {
      if (this.#options.rigFile) saveEdit(this.#options.rigFile, edit);
      await (feedOf ? this.#unlinked(begin, feedOf) : begin());
    });
  }

  /** Frees the rig's ports for as long as `work` takes, and goes on in a new session. */
  lendPorts<Found>(work: () => Promise<Found>, feedOf: FeedOf): Promise<Found> {
    const { bench, controls } = this.#parts;
    const { rig } = bench;
    const lend = () => work().finally(() => controls.newSession({ rig }));
    return this.#alone(() => this.#unlinked(lend, feedOf));
  }

  async #alone<Found>(work: () => Promise<Found>): Promise<Found> {
    this.#parts.refuseDuringPlan();
    this.isUnderWay = true;
    return work().finally(() => (this.isUnderWay = false));
  }

  async #unlinked<Found>(work: () => Promise<Found>, feedOf: FeedOf): Promise<Found> {
    const { bench, controls, takeOver, closeFeed, openFeed } = this.#parts;
    takeOver();
    // A rig that does not confirm it gets an alarm. It may be silent because of the very setting that is changed.
    await controls.makeSafe().catch(() => undefined);
    await closeFeed();
    return work().finally(() => openFeed(feedOf(bench.rig)));
  }
}
