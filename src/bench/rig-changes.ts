import type { Warning } from "../core/warning.ts";
import { parseValue } from "../core/yaml-text.ts";
import { saveCalibration, saveRefit } from "../rig/rig-file.ts";
import { rigSchema, type Rig, type RigChannel } from "../rig/rig-schema.ts";
import type { Specimen } from "../runs/kinds.ts";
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
}

/** Changes a rig that is at work. Each change goes into the rig file, whose path it gives, and begins a session. */
export class RigChanges {
  /** The rig as its file has it, whatever specimen a plan has left mounted. */
  firstRig: Rig;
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

  /** Of `channels`, the one at `position` has a new calibration. */
  async calibrate(channels: RigChannel[], position: number): Promise<string | undefined> {
    const { bench, controls, refuseDuringPlan } = this.#parts;
    const { rigFile } = this.#options;
    const rig = parseValue({ ...bench.rig, channels }, rigSchema, "The calibration");
    refuseDuringPlan();
    if (rigFile) saveCalibration(rigFile, rig.channels[position]);
    await controls.newSession({ rig });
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
    await controls.newSession({ rig });
    this.firstRig = { ...rig, specimen: specimen ?? this.firstRig.specimen };
    return rigFile;
  }
}
