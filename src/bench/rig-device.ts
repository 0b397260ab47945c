import { resolve, sep } from "node:path";
import { packageFile } from "../core/package-files.ts";
import { messageOf } from "../core/rig-error.ts";
import type { Warning } from "../core/warning.ts";
import { saveDeviceId } from "../rig/rig-file.ts";
import type { Rig } from "../rig/rig-schema.ts";

/** A shipped example serves for any device. */
const isShipped = (rigFile: string) => resolve(rigFile).startsWith(packageFile("examples") + sep);

/** Keeps the id of a rig's device in a rig file that has none, so that the next start knows it. */
export class RigDevice {
  /** The id could not be kept. */
  warning?: Warning;
  readonly #rigFile: string | undefined;
  /** Of a rig that began without one. */
  #learntId: string | undefined;

  constructor(rigFile: string | undefined) {
    this.#rigFile = rigFile === undefined || isShipped(rigFile) ? undefined : rigFile;
  }

  /** The rig as its file now has it. */
  of(rig: Rig): Rig {
    return (rig.deviceId ?? this.#learntId) === rig.deviceId ? rig : { ...rig, deviceId: this.#learntId };
  }

  /** The rig may be given another device. */
  forget(): void {
    this.#learntId = undefined;
  }

  learn(rig: Rig, deviceId: string): void {
    if (this.of(rig).deviceId !== undefined || this.#rigFile === undefined) return;
    try {
      this.#learntId = saveDeviceId(this.#rigFile, deviceId);
      this.warning = undefined;
    } catch (error) {
      const message = `The device's id, "${deviceId}", is not in the rig file, so the next start could not tell another device from it. ${messageOf(error)}`;
      this.warning = { code: "device-id-unsaved", message };
    }
  }
}

export function twinWarning({ name, deviceId }: Rig, rigs: Rig[]): Warning | undefined {
  const twin = deviceId && rigs.find((other) => other.name !== name && other.deviceId === deviceId);
  if (!twin) return undefined;
  const message = `The device of "${twin.name}" calls itself "${deviceId}" too, so swapped ports would go unseen. Give each device an id of its own.`;
  return { code: "same-device-id", message };
}
