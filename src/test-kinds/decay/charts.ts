import type { Decay } from "../../analysis/decay/types.ts";
import { fittedValues } from "../../analysis/fitted-swings.ts";
import { amplitudeSpectrum } from "../../analysis/spectrum.ts";
import type { Axis, Chart, Series } from "../../charts/chart.ts";
import { minMaxIndices } from "../../core/decimate.ts";
import { capitalised, withUnit } from "../../core/label-text.ts";
import { formatMeasured } from "../../core/number-text.ts";
import { indexAtTime, type Signal } from "../../core/recording.ts";
import { metresPer, newtonsPer } from "../../core/units.ts";
import { ROLES, type Capture, type CapturedChannel } from "../../kinds/capture.ts";
import type { Run, Trace } from "../../kinds/run.ts";
import type { ChartContext, Labelled } from "../../kinds/test-kind.ts";
import type { Ringing } from "./findings.ts";

const LINE_POINTS = 2400;
/** More marks than this hide the line, or each other's error bars. */
const MAX_MARKS = 120;
/** A ψ less certain than this says nothing, and its bar would fill the chart. */
const MAX_RELATIVE_U = 0.5;
const TIME = { label: "Time, s" };

/** What a run's trace is of: the channel's name, or as much as its unit tells. */
function traceLabel({ trace }: Ringing, { capture, isSquared }: ChartContext): string {
  const byUnit = metresPer(trace.unit) ? "Displacement" : newtonsPer(trace.unit) ? "Force" : "Signal";
  const name = channelOf(capture, trace)?.name ?? (isSquared ? "Tension" : byUnit);
  return capitalised(withUnit(name, trace.unit));
}

function channelOf(capture: Capture | undefined, trace: Trace): CapturedChannel | undefined {
  const channel = ROLES.map((role) => capture?.[role]).find((each) => each && each.unit === trace.unit);
  // The trace of a sensor off mid-span is scaled to the middle.
  return (channel?.position ?? 0.5) === 0.5 ? channel : undefined;
}

function samplesOf({ trace }: Ringing, { capture }: ChartContext): Signal {
  const channel = channelOf(capture, trace);
  if (capture && channel) return { timeS: capture.timeS, values: channel.values };
  return { timeS: Float64Array.from(trace.x), values: Float64Array.from(trace.y) };
}

function line(label: string, colour: Series["colour"], x: ArrayLike<number>, y: ArrayLike<number>): Series {
  const shown = minMaxIndices(y, LINE_POINTS);
  return { label, style: "line", colour, x: shown.map((i) => x[i]), y: shown.map((i) => y[i]) };
}

/** An odd stride, so that peaks and troughs both stay. */
function fewOf<Item>(items: Item[]): Item[] {
  const stride = Math.ceil(items.length / MAX_MARKS) | 1;
  return items.filter((_, index) => index % stride === 0);
}

function between({ timeS, values }: Signal, fromS: number, toS: number): Signal {
  const [start, end] = [indexAtTime(timeS, fromS), indexAtTime(timeS, toS) + 1];
  return { timeS: timeS.subarray(start, end), values: values.subarray(start, end) };
}

/** The samples, with what came before the first mode swung alone set apart as the pluck. */
function measuredSeries({ decay, releaseS }: Ringing, samples: Signal): Series[] {
  const part = (label: string, colour: Series["colour"], fromS: number, toS: number) => {
    const { timeS, values } = between(samples, fromS, toS);
    return line(label, colour, timeS, values);
  };
  if (!decay || releaseS === undefined || releaseS >= decay.startS)
    return [part("Measured", 0, -Infinity, Infinity)];
  return [
    part("Pluck, left out", "neutral", -Infinity, decay.startS),
    part("Measured", 0, decay.startS, Infinity),
  ];
}

/** The whole of a signal, with the stretch of each decay picked out. */
export function overviewChart(results: Run<Ringing>[], context: ChartContext): Chart | undefined {
  if (!context.capture) return undefined;
  const signal = samplesOf(results[0], context);
  const decays = results
    .toSorted((a, b) => a.startS - b.startS)
    .flatMap(({ decay }) => (decay ? between(signal, decay.startS, decay.endS) : []));
  const pointsEach = Math.max(8, LINE_POINTS / decays.length);
  const parts = decays.map(({ timeS, values }) =>
    minMaxIndices(values, pointsEach).map((i) => [timeS[i], values[i]]),
  );
  const marked = parts.flatMap((part) => [...part, [part.at(-1)?.[0] ?? NaN, NaN]]);
  return {
    title: "The recording and its decays",
    x: TIME,
    y: { label: traceLabel(results[0], context) },
    series: [
      line("Recording", "neutral", signal.timeS, signal.values),
      { label: "Decays", style: "line", colour: 0, x: marked.map(([x]) => x), y: marked.map(([, y]) => y) },
    ],
    simulated: results[0].simulated,
  };
}

function spectrumChart(decay: Decay, ringing: Signal, unit?: string): Chart {
  const { frequencyHz, amplitude } = amplitudeSpectrum(ringing, { window: "decay" });
  const highestModeHz = Math.max(
    decay.frequencyHz.value,
    ...decay.modes.map((mode) => mode.frequencyHz.value),
  );
  const end = indexAtTime(frequencyHz, Math.max(4 * decay.frequencyHz.value, 1.5 * highestModeHz));
  const modesHz =
    decay.modes.length > 0 ? decay.modes.map((mode) => mode.frequencyHz.value) : [decay.frequencyHz.value];
  const heightAt = (atHz: number) => {
    const bin = indexAtTime(frequencyHz, atHz);
    return Math.max(...amplitude.subarray(Math.max(0, bin - 1), bin + 1));
  };
  return {
    title: `Spectrum: ${formatMeasured(decay.frequencyHz, "Hz")}`,
    x: { label: "Frequency, Hz", min: 0 },
    y: { label: withUnit("Amplitude", unit), log: true },
    series: [
      line("Spectrum", 0, frequencyHz.subarray(1, end), amplitude.subarray(1, end)),
      { label: "Modes", style: "points", colour: 1, x: modesHz, y: modesHz.map(heightAt) },
    ],
  };
}

function absorptionSeries(
  label: string,
  style: Series["style"],
  colour: number,
  points: Decay["curve"],
): Series {
  return {
    label,
    style,
    colour,
    x: points.map(({ amplitude }) => amplitude),
    y: points.map(({ absorption }) => absorption.value),
    u: points.map(({ absorption }) => absorption.u),
  };
}

/** Dry friction's ψ soars as the swings die, which on a linear axis would flatten all the large ones. */
function absorptionAxis(curve: Decay["curve"]): Axis {
  const values = curve.map(({ absorption }) => absorption.value);
  const least = Math.min(...values);
  const isWide = least > 0 && Math.max(...values) > 10 * least;
  return { label: "Absorption coefficient ψ", ...(isWide ? { log: true } : { min: 0 }) };
}

function cyclesChart({ points, curve, absorption }: Decay, label: string, unit?: string): Chart {
  const greatest = Math.max(absorption.value, ...curve.map((point) => point.absorption.value));
  const telling = points.filter((point) => point.absorption.u <= MAX_RELATIVE_U * greatest);
  return {
    title: "Absorption against amplitude",
    x: { label: withUnit("Amplitude", unit), min: 0 },
    y: absorptionAxis(curve),
    series: [
      ...(telling.length > 0 ? [absorptionSeries(label, "points", 0, fewOf(telling))] : []),
      absorptionSeries("Pooled", "line", 1, curve.toReversed()),
    ],
  };
}

/** The pooled ψ curves of several decays together. Those that share a label share a colour. */
export function absorptionCurvesChart(results: Labelled<Ringing>[]): Chart {
  const labels = [...new Set(results.map(({ label }) => label))];
  const units = new Set(results.map(({ trace }) => trace.unit));
  return {
    title: "Absorption against amplitude",
    x: {
      label: withUnit("Amplitude", units.size === 1 ? results[0].trace.unit : "in each file's unit"),
      min: 0,
    },
    y: absorptionAxis(results.flatMap(({ decay }) => decay?.curve ?? [])),
    series: results.flatMap(({ label, decay }) =>
      decay ? absorptionSeries(label, "line", labels.indexOf(label), decay.curve.toReversed()) : [],
    ),
    simulated: results.some(({ simulated }) => simulated),
  };
}

/** The decay with its fit, the residual, the spectrum and ψ against amplitude. None for a run with no decay. */
export function decayCharts(result: Run<Ringing>, context: ChartContext): Chart[] {
  const { decay, trace, simulated } = result;
  if (!decay) return [];
  const samples = samplesOf(result, context);
  const shown = between(samples, result.startS, result.endS);
  const ringing = between(samples, decay.startS, decay.endS);
  // A tension gauge gives amplitudes of √(T − F₀), in which the trace itself is not drawn. A weak decay has no swings to follow.
  const { isSquared } = context;
  const fitted = isSquared || decay.turningPoints.length < 2 ? undefined : fittedValues(decay, ringing.timeS);
  const turns = fewOf(decay.turningPoints);

  const traceChart: Chart = {
    title: `Decay and fit: ζ = ${formatMeasured(decay.dampingRatio)}`,
    x: TIME,
    y: { label: traceLabel(result, context) },
    series: [
      ...measuredSeries(result, shown),
      ...(fitted ? [{ ...line("Fit", 1, ringing.timeS, fitted), style: "dashed" } as const] : []),
      {
        label: "Turning points",
        style: "points",
        colour: 2,
        x: turns.map(({ timeS }) => timeS),
        y: turns.map(({ value }) => value),
      },
    ],
  };
  const residualChart: Chart | undefined = fitted && {
    title: "Residual",
    x: TIME,
    y: { label: withUnit("Measured − fit", trace.unit) },
    series: [
      line(
        "",
        0,
        ringing.timeS,
        ringing.values.map((value, i) => value - fitted[i]),
      ),
    ],
  };
  return [
    traceChart,
    residualChart,
    isSquared ? undefined : spectrumChart(decay, ringing, trace.unit),
    cyclesChart(
      decay,
      result.releaseS === undefined ? "Half cycles" : "Full cycles",
      isSquared ? `√${trace.unit ?? "tension"}` : trace.unit,
    ),
  ].flatMap((chart) => (chart ? { ...chart, simulated } : []));
}

/** The peaks joined, and the troughs joined. */
function envelopeSeries({ turningPoints }: Decay): Series[] {
  const through = (points: Decay["turningPoints"]) => ({
    x: points.map(({ timeS }) => timeS),
    y: points.map(({ value }) => value),
  });
  const side = (parity: number) => through(turningPoints.filter((_, index) => index % 2 === parity));
  return [
    { label: "Envelope", style: "dashed", colour: 1, ...side(0) },
    { label: "Envelope", style: "dashed", colour: 1, ...side(1) },
    { label: "Turning points", style: "points", colour: 1, ...through(turningPoints) },
  ];
}

/** The capture with its envelope, which shows why a run failed too. */
export function decaySketch(result: Run<Ringing>, context: ChartContext): Chart {
  const { run, decay, simulated } = result;
  return {
    title: `${decay ? "Decay" : "Capture"} of run ${run}`,
    x: { label: "Session time, s" },
    y: { label: traceLabel(result, context) },
    series: [
      ...measuredSeries(result, samplesOf(result, { ...context, capture: undefined })),
      ...(decay ? envelopeSeries(decay) : []),
    ],
    simulated,
  };
}

/** Each from its release. */
export function decaysOverlaid(results: Labelled<Ringing>[], context: ChartContext): Chart {
  return {
    title: "Decays overlaid",
    x: { label: "Time from the release, s" },
    y: { label: traceLabel(results[0], context) },
    series: results.map(({ label, trace, decay, startS }, colour) => {
      const zeroS = decay?.startS ?? startS;
      return { label, style: "line", colour, x: trace.x.map((atS) => atS - zeroS), y: trace.y };
    }),
    simulated: results.some(({ simulated }) => simulated),
  };
}
