/** What an edited rig takes over from the rig that it was. */
import { RigError } from "../core/rig-error.ts";
import { unitRatio } from "../core/units.ts";
import { watchedChannel } from "../pipeline/captures.ts";
import type { RigEdit } from "../rig/rig-file.ts";
import type { Calibration, Rig, RigChannel } from "../rig/rig-schema.ts";

/** Drops the last bits of a product, so that 0.05 mm is written as 50 µm. */
const scaled = (value: number, ratio: number) =>
  ratio === 1 ? value : Number((value * ratio).toPrecision(14));

/** The name that each entry had before; undefined for a new one. */
export function formerNames(entries: { name: string; was?: string }[], before: { name: string }[]) {
  const existed = (wanted: string) => before.some(({ name }) => name === wanted);
  return entries.map(({ name, was }, index) => {
    const claimant = entries.findIndex((other) => other.was === (was ?? name));
    if (was === undefined) return claimant < 0 && existed(name) ? name : undefined;
    if (existed(was) && claimant === index) return was;
    throw new RigError(
      "rig-changed",
      `The rig no longer has "${was}". Open it again, and repeat the change.`,
    );
  });
}

/** A channel with no source goes by its name or by its place in the list, and an edit may change both. This writes it out. */
export function withSources(
  channels: RigChannel[],
  inUse: { name: string; label?: string }[] = [],
): RigChannel[] {
  return channels.map((channel) => {
    const { name, device, source, formula } = channel;
    if ((source ?? formula) !== undefined) return channel;
    const ofDevice = channels.filter((other) => other.device === device && other.formula === undefined);
    const goesByName = inUse.some((used) => used.name === name && used.label === name);
    return { ...channel, source: goesByName ? name : ofDevice.indexOf(channel) + 1 };
  });
}

/** A channel's calibration in its new unit. One that had no unit is only being given its name. */
export function calibrationIn(
  { name, unit }: Pick<RigChannel, "name" | "unit">,
  before: RigChannel,
): Calibration | undefined {
  const { calibration } = before;
  const readsStrain = calibration?.type === "bridge" && calibration.newtonsPerStrain === undefined;
  if (!calibration || readsStrain || before.unit === undefined) return calibration;
  const ratio = unitRatio(before.unit, unit);
  if (ratio === undefined) {
    throw new RigError(
      "other-unit",
      `"${name}" is calibrated in ${before.unit}, which cannot be turned into ${unit ?? "no unit"}. Keep a unit of that kind, or discard the calibration.`,
    );
  }
  const points = calibration.points?.map((point) => ({
    ...point,
    reference: scaled(point.reference, ratio),
  }));
  // A bridge's constant is in newtons, whatever the channel's unit.
  if (calibration.type === "bridge") return { ...calibration, points };
  return { ...calibration, points, unitsPerCount: scaled(calibration.unitsPerCount, ratio) };
}

/** The trigger follows its channel to another name or unit. A level that no longer fits is left to the noise again. */
export function triggerAfter({ before, after, was }: RigEdit): Rig["trigger"] {
  if (before.channels.length === 0) return before.trigger;
  const watched = watchedChannel(before, before.channels);
  const same: RigChannel | undefined = after.channels[was.channels.indexOf(watched.name)];
  const trigger = { ...before.trigger, channel: before.trigger.channel && same?.name };
  const isStillWatched = same !== undefined && watchedChannel({ ...after, trigger }, after.channels) === same;
  // The readings of a channel with no calibration may only have been relabelled.
  const isComparable =
    isStillWatched && (watched.unit === same.unit || (same.calibration ?? same.formula) !== undefined);
  const ratio = isComparable ? unitRatio(watched.unit, same.unit) : undefined;
  return { ...trigger, level: trigger.level && ratio && scaled(trigger.level, ratio) };
}
