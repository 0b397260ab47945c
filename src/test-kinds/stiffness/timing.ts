/** Keeps a slow, late or filtered channel from passing for stiffness or for loss. */
import { interpolated } from "../../analysis/numerics/interpolate.ts";
import type { Stiffness } from "../../analysis/stiffness/types.ts";
import { pairReadings, type Pairs } from "../../analysis/timing/paired-readings.ts";
import { widened, type Measured } from "../../core/measured.ts";
import { formatNumber } from "../../core/number-text.ts";
import { indexAtTime } from "../../core/recording.ts";
import type { Warning } from "../../core/warning.ts";
import type { Capture, CapturedChannel } from "../../kinds/capture.ts";
import type { TestContext } from "../../kinds/test-kind.ts";
import { forceLag } from "./lag.ts";
import { loadCycleFindings, type StiffnessFinding } from "./load-cycles.ts";
import { blurS, loopChannels, thinned, type LoopChannels } from "./loop-channels.ts";

type Finding = StiffnessFinding<"stiffness">;

/** A sinc⁴ converter, such as the HX711, delays by two of its readings. */
const USUAL_DELAY_STEPS = 2;
/** A channel that is read less often than this has a slow converter, even beside another as slow. */
const SLOW_STEP_S = 0.04;
/** As shares of a stroke: a lag that changes no figure, one that moves ψ by 0.015, and one that moves the secant by 3 %. */
const LAG_SHARE = { negligible: 0.0001, notable: 0.0025, large: 0.02 };
/**
 * A loop shows a lag if that is this far from none, and explains this share of what hysteresis leaves. A large one comes with
 * a filter, which leaves more.
 */
const SHOWN_LAG = { sigmas: 4, explained: 0.5, explainedByLarge: 0.2 };
/** Nothing restores the corners of the guide. Its filter, or its slow rate, errs the secant by this, for each stroke that it delays by. */
const GUIDE_BLUR_ERROR = 0.3;
const REVERSED_SIGMAS = 3;

/** The same test, as it would be if something that is not known were off by 1/`share` of its standard uncertainty. */
interface Rival {
  capture: Capture;
  share: number;
}

function capturedPairs(capture: Capture, channels: LoopChannels, pairs: Pairs): Capture {
  const guide = { ...channels.guideChannel, values: pairs.guide };
  const slow = { ...channels.slowChannel, values: pairs.readings };
  const [force, displacement] = channels.guideIsForce ? [guide, slow] : [slow, guide];
  return { ...capture, timeS: pairs.timeS, force, displacement, vibration: undefined };
}

function hasUnknownDelay({ slowChannel: { timing }, guideChannel }: LoopChannels): boolean {
  if (!timing || timing.delayS !== undefined) return false;
  const isSlow = timing.between !== undefined && timing.stepS >= SLOW_STEP_S;
  return timing.readAtS !== undefined || (isSlow && guideChannel.timing?.delayS === undefined);
}

/** The test with one row for each true reading of its slow channel, and as it would be if that lagged by more. */
function paired(capture: Capture, channels: LoopChannels): { at(lagS?: number): Capture; rivals: Rival[] } {
  const { slowChannel, stepS, strokeS } = channels;
  const { timeS } = capture;
  const filterS = blurS(slowChannel);
  if (!slowChannel.timing?.readAtS && filterS < LAG_SHARE.notable * strokeS) {
    const later = (lagS: number) => timeS.map((atS) => atS + lagS);
    const readings = (lagS: number) => interpolated({ timeS, values: slowChannel.values }, later(lagS));
    const guide = channels.guideChannel.values;
    return {
      at: (lagS) =>
        lagS ? capturedPairs(capture, channels, { timeS, guide, readings: readings(lagS) }) : capture,
      rivals: [],
    };
  }
  // A converter with no delay may still average over each conversion.
  const pairing = pairReadings(channels, stepS, hasUnknownDelay(channels) ? 0 : Math.max(filterS, stepS / 2));
  return {
    at: (lagS) => capturedPairs(capture, channels, pairing.pairs(lagS)),
    rivals: pairing.rivals.map(({ pairs, share }) => ({
      capture: capturedPairs(capture, channels, pairs),
      share,
    })),
  };
}

/** The test as it would be read if this lag of its slow channel were declared. */
function withoutLag(capture: Capture, channels: LoopChannels, lagS: number): Capture {
  const { guide, readings, guideChannel, slowChannel, guideIsForce, stepS } = channels;
  const timeS = readings.timeS.map((atS) => atS - lagS);
  const [start, end] = [guide.timeS[0], guide.timeS[guide.timeS.length - 1]].map((atS) =>
    indexAtTime(timeS, atS),
  );
  const moved = { timeS: timeS.subarray(start, end), values: readings.values.subarray(start, end) };
  const slow = thinned(moved, stepS, Math.abs(lagS) / 4);
  const filterS = Math.max(0, blurS(slowChannel) - blurS(guideChannel) + lagS);
  const pairing = pairReadings({ guide, guideIsForce, readings: slow.readings }, slow.stepS, filterS);
  return capturedPairs(capture, channels, pairing.pairs());
}

const milliseconds = (seconds: number) => `${formatNumber(1e3 * Math.abs(seconds), 2)} ms`;
const MEASURE = "Measure the lag on a blank in Calibrate, or give delayMs in the rig file";

/**
 * Whether the cycles can show a lag. A whole loop that loses energy looks just like one, and that loss is what the test
 * measures. Nor can the channels be followed across the pauses between stored cycles.
 */
function canShowLag(findings: Finding[], strokeS: number): boolean {
  const isLossyLoop = ({ stiffness }: Finding) => (stiffness?.lossFactor?.value ?? 0) > 0;
  const followsPause = ({ startS }: Finding, i: number) =>
    i > 0 && startS - findings[i - 1].endS > strokeS / 4;
  return !findings.some((finding, i) => isLossyLoop(finding) || followsPause(finding, i));
}

/** A lag of the slow channel that nobody declared, but that it may have, or that the loop shows. */
function hiddenLag(
  channels: LoopChannels,
  findings: Finding[],
): { lagS: number; warning?: Warning } | undefined {
  const { slowChannel, guideChannel, guideIsForce, strokeS } = channels;
  const declared = [slowChannel, guideChannel].flatMap(({ timing }) =>
    timing?.delayS === undefined ? [] : timing,
  );
  const isUnknown = hasUnknownDelay(channels);
  if (!isUnknown && declared.length > 0 && declared.every(({ isDelayChecked }) => isDelayChecked))
    return undefined;
  const lag =
    canShowLag(findings, strokeS) && forceLag(channels, { fitsFilter: isUnknown || declared.length > 0 });
  const isLarge = lag && Math.abs(lag.lagS.value) > LAG_SHARE.large * strokeS;
  const isShown =
    lag &&
    lag.explained > SHOWN_LAG[isLarge ? "explainedByLarge" : "explained"] &&
    Math.abs(lag.lagS.value) > SHOWN_LAG.sigmas * lag.lagS.u;
  const shownS = isShown ? lag.lagS.value * (guideIsForce ? -1 : 1) : 0;
  const late: CapturedChannel = shownS < 0 ? guideChannel : slowChannel;
  const shown = `The turns of the cycle show "${late.name}" about ${milliseconds(shownS)} late`;
  if (isUnknown) {
    const stepS = slowChannel.timing?.stepS ?? 0;
    const lagS = Math.abs(shownS) > USUAL_DELAY_STEPS * stepS ? shownS : USUAL_DELAY_STEPS * stepS;
    const message = `"${slowChannel.name}" is read only ${formatNumber(1 / stepS, 3)} times a second, and its delay is not declared, so a lag may pass for stiffness and loss. ${isShown ? `${shown}. ` : ""}${MEASURE} (0 for none).`;
    return {
      lagS,
      ...(Math.abs(lagS) > LAG_SHARE.notable * strokeS && { warning: { code: "unknown-delay", message } }),
    };
  }
  if (Math.abs(shownS) < LAG_SHARE.notable * strokeS) return { lagS: shownS };
  const mayBeViscous = shownS < 0 !== guideIsForce;
  const message = `${shown}${mayBeViscous ? ", as a lagging sensor or a viscous specimen would be" : ""}. The uncertainties allow for that. ${MEASURE}.`;
  return { lagS: shownS, warning: { code: "lag", message } };
}

const isMeasured = (figure: unknown): figure is Measured =>
  typeof figure === "object" && figure !== null && "u" in figure;

/** Adds to each figure's uncertainty a share of how far it is from the same figure of another. */
function widenedTo<Figures extends object>(
  figures: Figures,
  other: Figures | undefined,
  share: number,
): Figures {
  const entries = Object.entries(figures).map(([name, figure]: [string, unknown]) => {
    const rival = other?.[name as keyof Figures];
    if (!isMeasured(figure) || !isMeasured(rival)) return [name, figure];
    return [name, { ...figure, u: Math.hypot(figure.u, share * (figure.value - rival.value)) }];
  });
  return Object.fromEntries(entries) as Figures;
}

function widenedBy(finding: Finding, others: Finding[], share: number): Finding {
  const { stiffness, startS, endS } = finding;
  const overlapS = (other: Finding) => Math.min(endS, other.endS) - Math.max(startS, other.startS);
  const rival = others.reduce((best, other) => (overlapS(other) > overlapS(best) ? other : best)).stiffness;
  if (!stiffness || !rival) return finding;
  const curve = stiffness.curve.map((point, i) =>
    widenedTo(point, rival.curve[i + rival.curve.length - stiffness.curve.length], share),
  );
  return { ...finding, stiffness: { ...widenedTo(stiffness, rival, share), curve } };
}

/** A loop gives out energy only if it does so by more than the declared timing allows. */
function withinTiming(stiffness: Stiffness, guideRelativeU: number): Stiffness {
  const { absorption, warnings } = stiffness;
  const isExplained = absorption && -absorption.value < REVERSED_SIGMAS * absorption.u;
  return {
    ...stiffness,
    secant: widened(stiffness.secant, guideRelativeU),
    warnings: isExplained ? warnings.filter(({ code }) => code !== "loop-reversed") : warnings,
  };
}

/** The load cycles of a capture whose channels may be slow or late, with what that leaves unknown in their uncertainties. */
export function timedCycleFindings(capture: Capture, given: TestContext): Finding[] {
  const [channels, ofReference] = [capture, given.reference].map((each) => each && loopChannels(each));
  if (!channels) return loadCycleFindings(capture, given);
  const { reference } = given;
  const context = {
    ...given,
    reference: reference && ofReference ? paired(reference, ofReference).at() : reference,
  };
  const test = paired(capture, channels);
  const findings = loadCycleFindings(test.at(), context, capture);
  if (!findings.some(({ stiffness }) => stiffness) && !hasUnknownDelay(channels)) return findings;

  const widenAll = (all: Finding[], rival: Rival) => {
    const others = loadCycleFindings(rival.capture, context);
    return all.map((finding) => widenedBy(finding, others, rival.share));
  };
  const lagged = (lagS: number, share: number) =>
    Math.abs(lagS) > LAG_SHARE.negligible * channels.strokeS ? [{ capture: test.at(lagS), share }] : [];
  const uS = Math.hypot(capture.force?.timing?.uS ?? 0, capture.displacement?.timing?.uS ?? 0);
  const { timing } = channels.guideChannel;
  const guideBlurS = Math.max(blurS(channels.guideChannel), timing?.between ? timing.stepS / 2 : 0);
  const guideRelativeU = (GUIDE_BLUR_ERROR * guideBlurS) / channels.strokeS;
  const declared = [...test.rivals, ...lagged(uS, Math.SQRT1_2), ...lagged(-uS, Math.SQRT1_2)]
    .reduce(widenAll, findings)
    .map((finding) =>
      finding.stiffness
        ? { ...finding, stiffness: withinTiming(finding.stiffness, guideRelativeU) }
        : finding,
    );

  const { lagS = 0, warning } = hiddenLag(channels, findings) ?? {};
  const unlagged = warning ? [{ capture: withoutLag(capture, channels, lagS), share: 1 }] : lagged(lagS, 1);
  const widest = unlagged.reduce(widenAll, declared);
  const message = `The force and the displacement are timed against each other only to ${milliseconds(uS)}, which widens the uncertainties. Load more slowly, or check the links and the delays.`;
  const warnings = [
    ...(warning ? [warning] : []),
    ...(uS > LAG_SHARE.large * channels.strokeS ? [{ code: "uncertain-timing", message }] : []),
  ];
  return widest.map((finding) => ({ ...finding, warnings: [...warnings, ...finding.warnings] }));
}
