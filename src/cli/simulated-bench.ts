import { simulateBearing, simulateChain } from "../../simulators/simulate.ts";
import type { VirtualDevice } from "../../simulators/virtual-device.ts";
import type { BenchSetup } from "../bench/lab.ts";
import { identified } from "../core/identification.ts";
import { packageFile } from "../core/package-files.ts";
import type { Bearing, Chain } from "../models/specimen.ts";
import { readRigFile } from "../rig/rig-file.ts";
import type { Rig } from "../rig/rig-schema.ts";
import { isBearing } from "../specimens/bearing/bearing.ts";
import { isChain } from "../specimens/chain/chain.ts";
import { plantOptions, withSensor, type PlantFlags } from "./plant-options.ts";

interface Pacing extends PlantFlags {
  /** The bearing rig has an instrumented hammer. */
  hammer?: true;
  speed?: number;
  seed?: number;
}

/** A rig with no film must not get the simulator's usual one, and a bearing takes the place of a blank. */
const supportOf = (bearing: Bearing) => ({ ...bearing, film: bearing.film, blankNPerUm: undefined });

const SIMULATORS = {
  chain: (pacing: Pacing, { specimen }: Rig) => simulateChain({ ...pacing, span: specimen as Chain }),
  bearing: (pacing: Pacing, { specimen }: Rig) =>
    simulateBearing({ ...pacing, support: supportOf(specimen as Bearing) }),
};

export type SimulatedKind = keyof typeof SIMULATORS;

export const canSimulate = (kind: string): kind is SimulatedKind => Object.hasOwn(SIMULATORS, kind);

/** The rig file that describes a simulator's sensors and specimen. */
export function simulatorRig(kind: SimulatedKind | "bearing-hammer" | "bearing-two-ports"): Rig {
  return readRigFile(packageFile("examples", "rigs", `${kind}.yaml`));
}

/** A bench on a virtual device in this process. */
export function benchOn(device: VirtualDevice, rig: Rig, speed = 1): BenchSetup {
  return {
    rig,
    simulated: true,
    realTime: speed === 1,
    connect: () => Promise.resolve().then(() => ({ stream: device.connect(), name: "the simulator" })),
    mount: (specimen) => device.changeSpecimen(isBearing(specimen) ? supportOf(specimen) : specimen),
    onClosed: () => device.close(),
  };
}

/** The simulator has the sensors of its own rig file, and the specimen, limits and `keep` of `given`. */
export function simulatedBench(kind: SimulatedKind, flags: Pacing = {}, given?: Rig): BenchSetup {
  const { speed, seed } = flags;
  const hammer = given?.channels.some(({ role }) => role === "excitation") || undefined;
  const usual = simulatorRig(hammer && isBearing(given?.specimen) ? "bearing-hammer" : kind);
  const plant = isChain(usual.specimen) ? plantOptions(flags) : {};
  const own = withSensor(usual, plant);
  const rig = given
    ? {
        ...own,
        name: given.name,
        specimen: given.specimen,
        limits: given.limits,
        keep: given.keep,
        ...identified(given),
      }
    : own;
  return benchOn(SIMULATORS[kind]({ ...plant, speed, seed, hammer }, rig), rig, speed);
}
