/** A filter, or a slow converter, must not pass for the specimen. */
import { isWithinBand } from "../analysis/numerics/filters.ts";
import { formatNumber } from "../core/number-text.ts";
import { ROLES, signalOf, type Capture, type CapturedChannel, type Doubt } from "../kinds/capture.ts";
import type { Finding } from "../kinds/run.ts";
import type { TestKind } from "../kinds/test-kind.ts";
import { follows, MIN_FOLLOWED_SHARE, shareAfterFilters } from "../kinds/timing.ts";
import type { RunResult } from "../runs/kinds.ts";

/** A load cycle needs its steady part, and this many harmonics for its corners. */
const CYCLE_HARMONICS = [0, 1, 3, 5];

function frequenciesHz(finding: Finding): number[] {
  const { decay, response, stiffness, startS, endS } = finding as RunResult;
  if (stiffness) return CYCLE_HARMONICS.map((harmonic) => harmonic / (endS - startS));
  if (decay) return [decay.naturalFrequencyHz.value];
  return response?.modes.map(({ frequencyHz }) => frequencyHz.value) ?? [];
}

function filterNotes({ name, timing }: CapturedChannel): Doubt[] {
  return (timing?.filters ?? []).map((filter) => {
    const what = `${filter.type} filter at ${formatNumber(filter.hz)} Hz`;
    return isWithinBand(filter, filter.stepS)
      ? {
          code: "filtered",
          message: `"${name}" passed a ${what}, forwards and backwards, which adds no lag.`,
        }
      : {
          code: "filter-unused",
          message: `The ${what} was not applied to "${name}", which is read only ${formatNumber(1 / filter.stepS, 3)} times a second. Set it below half of that.`,
        };
  });
}

function bandDoubts(channel: CapturedChannel, finding: Finding): Doubt[] {
  const frequencies = frequenciesHz(finding);
  const cutHz = frequencies.find((hz) => shareAfterFilters(channel, hz) < MIN_FOLLOWED_SHARE);
  if (cutHz !== undefined) {
    const what = cutHz === 0 ? "the steady load" : `the motion at ${formatNumber(cutHz, 3)} Hz`;
    const message = `The filters of "${channel.name}" cut into ${what}, so the figures are partly the filters' own. Move them further off, or take them out of the rig file.`;
    return [{ code: "filter-in-band", message, spoils: true }];
  }
  // A load test restores what a converter rounds.
  const missedHz = "stiffness" in finding ? undefined : frequencies.find((hz) => !follows(channel, hz));
  if (missedHz === undefined) return [];
  const message = `"${channel.name}" is too slow to follow ${formatNumber(missedHz, 3)} Hz, so its amplitudes read low. Use a faster converter.`;
  return [{ code: "slow-channel", message, spoils: true }];
}

/** About the channels that a finding's figures come from. */
export function channelDoubts(finding: Finding, test: TestKind, capture: Capture): Doubt[] {
  const all = [...ROLES.map((role) => capture[role]), ...(capture.moreSignals ?? [])];
  const fitted = test.needsForce ? all : [signalOf(capture)];
  return [
    ...fitted.flatMap((channel) => (channel?.timing ? bandDoubts(channel, finding) : [])),
    ...all.flatMap((channel) => (channel ? filterNotes(channel) : [])),
  ];
}
