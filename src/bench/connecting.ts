import { once } from "node:events";
import { rmSync } from "node:fs";
import { basename } from "node:path";
import { z } from "zod";
import { surveyPort, type PortSurvey } from "../acquisition/doctor/survey-port.ts";
import { openPort } from "../acquisition/serial/open-port.ts";
import { listPorts, type PortInfo } from "../acquisition/serial/port-list.ts";
import { formatNumber } from "../core/number-text.ts";
import { RigError } from "../core/rig-error.ts";
import { decimal, label, parseValue } from "../core/yaml-text.ts";
import { catalogueEntry, catalogueNames, type CatalogueNames } from "../rig/catalogue.ts";
import { rigId, savedRigFiles, saveRig } from "../rig/rig-file.ts";
import { rigSchema, type Rig } from "../rig/rig-schema.ts";
import { checkSpecimen, mountingSchema, type Mounting } from "../rig/specimen-schema.ts";
import { BARE_RIG } from "../runs/kinds.ts";
import type { Lab } from "./bench-types.ts";

export const portChoiceSchema = z.object({
  path: z.string().trim().min(1).max(260),
  baudRate: decimal(z.int().min(50).max(2e7)).default(115200),
});

/** What the "Connect a rig" page asks for. The rig file's own rules are applied once it is put together. */
export const newRigSchema = z.object({
  name: label,
  port: portChoiceSchema,
  rateHz: rigSchema.shape.rateHz,
  /** The rate is the firmware's own, even where it equals the one that was measured. */
  rateIsKnown: z.boolean().optional(),
  clock: rigSchema.shape.clock,
  /** A catalogue entry, with how it is mounted. With none, the rig is a generic one. */
  specimen: mountingSchema.extend({ catalogue: label }).optional(),
  channels: z
    .array(
      z.object({
        source: z.int().min(1),
        name: label,
        role: z.string(),
        unit: label.optional(),
        unitsPerCount: decimal().optional(),
      }),
    )
    .min(1, "must include one to record")
    .max(64),
});

export type NewRig = z.output<typeof newRigSchema> & { specimen?: Mounting };

/** `usedBy` names the running rig that holds the port. */
export type ConnectChoices = CatalogueNames & { ports: (PortInfo & { usedBy?: string })[] };

/** What was last heard on each port. */
const surveys = new Map<string, PortSurvey>();

function userOf(lab: Lab, path: string): string | undefined {
  const holds = ({ rig, link }: { rig: Rig; link: object }) =>
    ("port" in link ? link.port : rig.port.path) === path;
  return lab.benches().find((bench) => holds({ rig: bench.rig, link: bench.status().link }))?.rig.name;
}

function refuseTakenPort(lab: Lab, path: string): void {
  const user = userOf(lab, path);
  if (user !== undefined)
    throw new RigError("port-taken", `${path} is in use by "${user}". Choose another port.`);
}

export async function connectChoices(lab: Lab): Promise<ConnectChoices> {
  const ports = (await listPorts()).map((port) => ({ ...port, usedBy: userOf(lab, port.path) }));
  return Object.assign({ ports }, catalogueNames());
}

export async function listenToPort(
  lab: Lab,
  { path, baudRate }: NewRig["port"],
  signal: AbortSignal,
): Promise<PortSurvey> {
  refuseTakenPort(lab, path);
  const survey = await surveyPort({ port: { path, baudRate } }, signal);
  surveys.set(path, survey);
  return survey;
}

/** A rate that was only measured, and perhaps rounded, is as uncertain as that measurement. */
function measuredRateU({ port, rateHz, rateIsKnown }: NewRig): number {
  const { measuredRateHz, measuredRateRelativeU = 0 } = surveys.get(port.path) ?? {};
  if (rateIsKnown || rateHz === undefined || measuredRateHz === undefined) return 0;
  const isAsMeasured = [measuredRateHz, Number(formatNumber(measuredRateHz, 3))].includes(rateHz);
  const relativeU = Math.hypot(measuredRateRelativeU, rateHz / measuredRateHz - 1);
  return isAsMeasured ? Number(relativeU.toPrecision(2)) : 0;
}

async function rigOf(newRig: NewRig): Promise<Rig> {
  const { port, specimen, channels, rateIsKnown, ...rest } = newRig;
  const usb = (await listPorts().catch(() => [])).find(({ path }) => path === port.path)?.usb;
  const settings = {
    ...rest,
    kind: (specimen && catalogueEntry(specimen.catalogue)?.kind) ?? BARE_RIG,
    clockRelativeU: measuredRateU(newRig),
    port: { ...port, usb },
    specimen: specimen && Object.fromEntries(Object.entries(specimen).filter(([, value]) => value !== null)),
    channels: channels.map(({ unitsPerCount, ...channel }) => ({
      ...channel,
      calibration: unitsPerCount === undefined ? undefined : { type: "linear", unitsPerCount },
    })),
  };
  return parseValue(settings, rigSchema, "The rig is not complete");
}

/** A saved rig may hold a day's calibration, so a new one never replaces it. */
function refuseTakenName(lab: Lab, rig: Rig): void {
  const id = rigId(rig);
  const isSaved = savedRigFiles(lab.dataDir).some((path) => basename(path).startsWith(`${id}.`));
  if (isSaved || lab.benches().some((bench) => bench.id === id)) {
    throw new RigError(
      "rig-exists",
      `There is already a rig named "${rig.name}". Give this one another name.`,
    );
  }
}

/** Saves the rig file in the data folder and starts its bench. If it cannot start, nothing is saved. */
export async function addNewRig(lab: Lab, newRig: NewRig): Promise<{ bench: string; file: string }> {
  const rig = await rigOf(newRig);
  checkSpecimen(rig.specimen);
  refuseTakenPort(lab, newRig.port.path);
  await once((await openPort(newRig.port.path, rig.port.baudRate, rig.port)).destroy(), "close");
  refuseTakenName(lab, rig);
  const file = saveRig(lab.dataDir, rig);
  try {
    return { bench: (await lab.addRig(rig, file)).id, file };
  } catch (error) {
    rmSync(file, { force: true });
    throw error;
  }
}
