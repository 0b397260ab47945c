import { simulateBearing, simulateChain } from "../../simulators/simulate.ts";
import type { VirtualDevice } from "../../simulators/virtual-device.ts";
import type { BenchSetup } from "../bench/lab.ts";
import { packageFile } from "../core/package-files.ts";
import { readRigFile } from "../rig/rig-file.ts";
import type { Rig } from "../rig/rig-schema.ts";

export type SimulatedKind = "chain" | "bearing";

/** The rig file that describes a simulator's sensors and specimen. */
export function simulatorRig(kind: SimulatedKind): Rig {
  return readRigFile(packageFile("examples", "rigs", `${kind}.yaml`));
}

/** A bench on a virtual device in this process. */
export function benchOn(device: VirtualDevice, rig: Rig, speed = 1): BenchSetup {
  return {
    rig,
    simulated: true,
    realTime: speed === 1,
    connect: () => Promise.resolve().then(() => ({ stream: device.connect(), name: "the simulator" })),
    mount: (specimen) =>
      device.changeSpecimen(specimen.kind === "bearing" ? { ...specimen, film: specimen.film } : specimen),
    onClosed: () => device.close(),
  };
}

/** The simulator has the sensors of its own rig file, and the specimen and limits of `given`. */
export function simulatedBench(
  kind: SimulatedKind,
  { speed, seed }: { speed?: number; seed?: number } = {},
  given?: Rig,
): BenchSetup {
  const own = simulatorRig(kind);
  const rig = given ? { ...own, name: given.name, specimen: given.specimen, limits: given.limits } : own;
  const { specimen } = rig;
  const device =
    specimen?.kind === "bearing"
      ? simulateBearing({ speed, seed, support: { ...specimen, film: specimen.film } })
      : simulateChain({ speed, seed, span: specimen });
  return benchOn(device, rig, speed);
}
