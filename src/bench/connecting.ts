/** What the "Connect a rig" page does: it listens to ports, and adds, edits and removes rigs. */
import { once } from "node:events";
import { rmSync } from "node:fs";
import { z } from "zod";
import { surveyPort, type PortSurvey } from "../acquisition/doctor/survey-port.ts";
import { openPort } from "../acquisition/serial/open-port.ts";
import { isSamePort, listPorts, type PortInfo } from "../acquisition/serial/port-list.ts";
import { RigError } from "../core/rig-error.ts";
import { CHECKSUM_TYPES, FIELD_TYPES } from "../rig/binary-schema.ts";
import { catalogueNames, type CatalogueNames } from "../rig/catalogue.ts";
import { isSavedIn, putRigAside, rigId, saveEdit, savedRigs, saveRig } from "../rig/rig-file.ts";
import { devicesOf, type Rig } from "../rig/rig-schema.ts";
import type { Bench, Lab } from "./bench-types.ts";
import { withSources } from "./carrying-over.ts";
import { refilePlans } from "./plans/plans-of-rig.ts";
import { editOf, portFormSchema, portPath, rigOf, speechSettings } from "./rig-form.ts";
import type { PortsSeen, RigForm } from "./rig-form.ts";

export const listeningSchema = portFormSchema.extend({
  path: portPath,
  ...speechSettings,
  /** The rig that is being edited, which gives up its ports meanwhile. */
  rig: z.string().optional(),
});

const FRAMES = { fieldTypes: FIELD_TYPES, checksumTypes: CHECKSUM_TYPES };

/** A rig that has a rig file. */
export interface ListedRig {
  id: string;
  /** With the source of each channel written out. */
  rig: Rig;
  isRunning: boolean;
  /** Its file is the data folder's, and not one that the command line named. */
  isSaved: boolean;
}

/** `usedBy` names the running rig that holds the port. */
export type ConnectChoices = CatalogueNames & {
  ports: (PortInfo & { usedBy?: string })[];
  rigs: ListedRig[];
  frames: typeof FRAMES;
};

interface FiledRig {
  rig: Rig;
  file: string;
  bench?: Bench;
}

const surveys: PortsSeen["surveys"] = new Map();

const portsSeen = async (): Promise<PortsSeen> => ({ ports: await listPorts().catch(() => []), surveys });

/** Those that run, and then those of the data folder that were not started. */
function filedRigs(lab: Lab): FiledRig[] {
  const benches = lab.benches();
  const running = benches.flatMap((bench) =>
    bench.rigFile ? { rig: bench.rig, file: bench.rigFile, bench } : [],
  );
  const idle = savedRigs(lab.dataDir).filter(
    ({ rig, file }) => !benches.some(({ id, rigFile }) => id === rigId(rig) || rigFile === file),
  );
  return [...running, ...idle];
}

function filedRig(lab: Lab, id: string): FiledRig {
  const found = filedRigs(lab).find(({ rig }) => rigId(rig) === id);
  if (found) return found;
  throw new RigError("rig-not-found", "No rig file has such a rig. Choose one on the Connect page.");
}

const pathsOf = (rig: Rig) => devicesOf(rig).flatMap(({ port }) => port.path ?? []);

function userOf(lab: Lab, path: string): Bench | undefined {
  return lab.benches().find((bench) => {
    const { link, devices = [{ link }] } = bench.status();
    const named = devicesOf(bench.rig);
    return devices.some(({ link }, index) =>
      isSamePort("port" in link ? link.port : named.at(index)?.port.path, path),
    );
  });
}

function refuseTakenPort(lab: Lab, path: string): void {
  const user = userOf(lab, path);
  if (user) throw new RigError("port-taken", `${path} is in use by "${user.rig.name}". Choose another port.`);
}

/** Each port that is new to the rig must open. One that it had may be unplugged for now. */
async function tryPorts(lab: Lab, rig: Rig, own?: FiledRig): Promise<void> {
  for (const { port } of devicesOf(rig)) {
    if (port.path === undefined) {
      if (port.usb) continue;
      throw new RigError("no-port", "No port is named. Choose one.");
    }
    if (own && (pathsOf(own.rig).includes(port.path) || (own.bench && userOf(lab, port.path) === own.bench)))
      continue;
    refuseTakenPort(lab, port.path);
    await once((await openPort(port.path, port.baudRate, port)).destroy(), "close");
  }
}

/** A saved rig may hold a day's calibration, so another never takes its place. */
function refuseTakenName(lab: Lab, rig: Rig): void {
  const others = [...lab.benches(), ...savedRigs(lab.dataDir)];
  if (others.some((other) => rigId(other.rig) === rigId(rig))) {
    throw new RigError(
      "rig-exists",
      `There is already a rig named "${rig.name}". Give this one another name.`,
    );
  }
}

export async function connectChoices(lab: Lab): Promise<ConnectChoices> {
  const ports = (await listPorts()).map((port) => ({ ...port, usedBy: userOf(lab, port.path)?.rig.name }));
  const rigs = filedRigs(lab).map(({ rig, file, bench }) => ({
    id: rigId(rig),
    rig: { ...rig, channels: withSources(rig.channels, bench?.status().channels) },
    isRunning: bench !== undefined,
    isSaved: isSavedIn(lab.dataDir, file),
  }));
  return Object.assign({ ports, rigs, frames: FRAMES }, catalogueNames());
}

export async function listenToPort(
  lab: Lab,
  { rig, binary, numbers, poll, start, ...port }: z.output<typeof listeningSchema>,
  signal: AbortSignal,
): Promise<PortSurvey> {
  const listen = () => surveyPort({ port, binary, numbers, poll, start }, signal);
  const isOwn = rig !== undefined && userOf(lab, port.path)?.id === rig;
  if (!isOwn) refuseTakenPort(lab, port.path);
  const survey = await (isOwn ? lab.lendPorts(rig, listen) : listen());
  surveys.set(port.path, survey);
  return survey;
}

/** Saves the rig file in the data folder and starts its bench. If it cannot start, nothing is saved. */
export async function addNewRig(lab: Lab, form: RigForm): Promise<{ bench: string; file: string }> {
  const rig = rigOf(form, await portsSeen());
  await tryPorts(lab, rig);
  refuseTakenName(lab, rig);
  const file = saveRig(lab.dataDir, rig);
  try {
    return { bench: (await lab.addRig(rig, file)).id, file };
  } catch (error) {
    rmSync(file, { force: true });
    throw error;
  }
}

/** Writes the changes into the rig's own file. A rig that was not running is started. */
export async function editRig(lab: Lab, id: string, form: RigForm): Promise<{ bench: string }> {
  const seen = await portsSeen();
  const found = filedRig(lab, id);
  await tryPorts(lab, editOf(found.rig, form, seen).after, found);
  // It may have been calibrated while the ports were tried.
  const { rig, file, bench } = filedRig(lab, id);
  const edit = editOf(rig, form, seen, bench?.status().channels);
  const nextId = rigId(edit.after);
  if (nextId !== id) refuseTakenName(lab, edit.after);
  const asFiled = bench?.firstRig ?? rig;
  if (bench) await lab.editRig(id, edit);
  else saveEdit(file, edit);
  await refilePlans(lab.dataDir, asFiled, edit.after.name);
  if (!bench) await lab.addRig(edit.after, file);
  return { bench: nextId };
}

/** Its sessions stay, and no file is deleted. The `warning` is of a rig that may have been left under load. */
export async function removeRig(lab: Lab, id: string): Promise<{ warning?: string }> {
  const { file, bench } = filedRig(lab, id);
  if (bench) await lab.removeRig(id);
  if (isSavedIn(lab.dataDir, file)) putRigAside(file);
  return { warning: bench?.leftUnsafe };
}
