/** What each incident does to the runs around it. */
import { counted } from "../core/number-text.ts";
import { indexAtTime } from "../core/recording.ts";
import {
  ROLES,
  sliceCapture,
  type Capture,
  type Doubt,
  type Incident,
  type IncidentKind,
} from "../kinds/capture.ts";
import type { Finding } from "../kinds/run.ts";
import type { Activity, TestKind } from "../kinds/test-kind.ts";

interface Effect {
  /** The samples on its two sides cannot be fitted together. */
  splits?: boolean;
  /** Why to repeat a run that was under way. */
  during?: string;
  /** It spoils a run only where the samples stop at it: a window that runs on has the whole. */
  onlyAtEnd?: boolean;
  /** Why to repeat a run that was already in motion when the samples resumed. */
  after?: string;
}

const broken = (what: string, mend: string): Effect => ({
  splits: true,
  during: `${what} during this run. ${mend}`,
  after: `${what} as this run began. ${mend}`,
});

const WAIT = "Let the rig come to rest first.";

const EFFECTS: Record<IncidentKind, Effect> = {
  gap: { after: "Samples were lost as this run began. Check the cable." },
  omitted: { splits: true },
  outage: {},
  "unknown-gap": broken("An unknown number of samples was lost", "Check the cable."),
  "out-of-range": broken("The instrument was out of its range", "Lower the load or the amplitude."),
  "link-lost": broken("The link was lost", "Check the cable."),
  reboot: broken("The device restarted", "Check its power and cable."),
  "new-columns": broken("The device's columns changed", "Check its firmware."),
  tare: broken("A channel was tared", WAIT),
  "force-changed": broken("The tension or load was changed", WAIT),
  stop: broken("The rig was stopped", "Set it again, and repeat the run."),
  command: { during: `The rig was given another command during this run. ${WAIT}` },
  disarmed: { onlyAtEnd: true, during: `The trigger was disarmed during this run. ${WAIT}` },
  armed: { after: `The rig was already moving when the capture began. ${WAIT}` },
  "recording-ended": { onlyAtEnd: true, during: `The recording ended during this run. ${WAIT}` },
  "too-long": {
    onlyAtEnd: true,
    during: "The run outlasted the trigger. Raise trigger.maxS in the rig file.",
  },
};

/** The analysis bridges a few lost samples. Beyond this share of a run's, it is repeated. */
const MAX_LOSS = 0.05;

const CUT_SHORT: Doubt = {
  code: "cut-off",
  message:
    "The samples end while the swings are still large, so the single figures are of the first part alone.",
};

const cyclesForce = ({ drive }: TestKind) => drive.command === "ramp";

/** A load cycle may well be driven by changes of the set-point. */
function effectOf({ kind }: Incident, test: TestKind | undefined): Effect {
  return kind === "force-changed" && (!test || cyclesForce(test)) ? {} : EFFECTS[kind];
}

/** The stretches that can each be fitted as a whole. Without a test, those that any test needs. */
export function unbrokenParts(capture: Capture, test?: TestKind): Capture[] {
  const { timeS, incidents = [] } = capture;
  const breaks = incidents.filter((incident) => effectOf(incident, test).splits);
  const cuts = breaks.map(({ nextS = Infinity }) => indexAtTime(timeS, nextS));
  const rows = [0, ...new Set(cuts.filter((row) => row > 0 && row < timeS.length)), timeS.length];
  return rows.slice(1).map((end, index) => sliceCapture(capture, rows[index], end));
}

/** The force that was held when the samples begin, unless the user has said. */
export function setPointOf({ setPointN, incidents = [], timeS }: Capture): number | undefined {
  const changes = incidents.filter((incident) => "setPointN" in incident && incident.afterS < timeS[0]);
  return setPointN ?? changes.at(-1)?.setPointN ?? undefined;
}

function lossDoubt({ timeS, incidents = [] }: Capture, { startS, endS }: Finding): Doubt[] {
  const gaps = incidents.filter(({ kind, afterS }) => kind === "gap" && afterS >= startS && afterS < endS);
  if (gaps.length === 0) return [];
  const steps = indexAtTime(timeS, endS) - indexAtTime(timeS, startS);
  const lostS = gaps.reduce((sum, { afterS, nextS = afterS }) => sum + nextS - afterS, 0);
  const stepS = (endS - startS - lostS) / (steps - gaps.length);
  const missing = Math.max(gaps.length, Math.round(lostS / stepS) - gaps.length);
  const message = `The link lost ${counted(missing, "sample")} during this run. Check the cable.`;
  return [{ code: "gap", message, spoils: !(missing <= MAX_LOSS * steps) }];
}

/** An outage spoils a run whose figures rest on that device, unless only a few readings are missing. */
function outageDoubts(capture: Capture, { fromS, toS, leadS }: Activity): Doubt[] {
  const used = ROLES.map((role) => capture[role]?.name);
  const shares = new Map<string, number>();
  for (const { outage, afterS, nextS = Infinity } of capture.incidents ?? []) {
    if (!outage || afterS >= toS || nextS <= fromS - leadS) continue;
    const { channels, what, missingSamples } = outage;
    const lostS =
      missingSamples === undefined ? Infinity : ((nextS - afterS) * missingSamples) / (missingSamples + 1);
    const matters = channels?.some((name) => used.includes(name)) ?? true;
    shares.set(what, (shares.get(what) ?? 0) + (matters ? lostS / (toS - fromS) : 0));
  }
  return [...shares].map(([what, share]) => ({
    code: share === Infinity ? "interrupted" : "gap",
    message: `${what} during this run. Check its power and cable.`,
    spoils: share > MAX_LOSS,
  }));
}

function whySpoilt(
  incident: Incident,
  activity: Activity,
  test: TestKind,
  { timeS }: Capture,
): string | undefined {
  const { during, after, onlyAtEnd, splits } = effectOf(incident, test);
  const { kind, afterS, nextS = Infinity } = incident;
  const { fromS, toS, leadS, isCutShort } = activity;
  const lastS = timeS[timeS.length - 1];
  if (after && nextS <= fromS && nextS >= fromS - leadS) return after;
  if (afterS > Math.min(toS, lastS) || (onlyAtEnd && afterS < lastS)) return undefined;
  // The command that sets a run off comes just before it, or a moment after by the samples' times.
  if (afterS < fromS + (splits || onlyAtEnd ? 0 : leadS)) return undefined;
  // Running out of samples disturbs nothing, and leaves a decay's figures right unless its end matters.
  const isHarmless = kind === "too-long" || (kind === "recording-ended" && !isCutShort);
  return isHarmless && !cyclesForce(test) ? undefined : during;
}

/** All that is known against one finding in an unbroken capture. */
export function doubtsAbout(finding: Finding, test: TestKind, capture: Capture): Doubt[] {
  const { startS: fromS, endS: toS } = finding;
  const activity = test.activity?.(finding, capture) ?? { fromS, toS, leadS: 0, isCutShort: false };
  const reasons = (capture.incidents ?? []).flatMap(
    (incident) => whySpoilt(incident, activity, test, capture) ?? [],
  );
  return [
    ...reasons.map((message) => ({ code: "interrupted", message, spoils: true })),
    ...(activity.isCutShort ? [CUT_SHORT] : []),
    ...lossDoubt(capture, finding),
    ...outageDoubts(capture, activity),
    ...(capture.doubts ?? []).filter(
      ({ betweenS }) => !betweenS || (betweenS[0] <= toS && betweenS[1] >= fromS),
    ),
  ];
}
