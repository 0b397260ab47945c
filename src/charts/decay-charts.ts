import type { Decay } from "../analysis/decay/types.ts";
import { fittedValues } from "../analysis/fitted-swings.ts";
import type { RunResult } from "../analysis/run-result.ts";
import { amplitudeSpectrum } from "../analysis/spectrum.ts";
import { minMaxIndices } from "../core/decimate.ts";
import { capitalised, withUnit } from "../core/label-text.ts";
import { formatMeasured } from "../core/number-text.ts";
import { indexAtTime, type Signal } from "../core/recording.ts";
import type { Axis, Chart, Series } from "./chart.ts";

const LINE_POINTS = 2400;
/** More marks than this hide the line, or each other's error bars. */
const MOST_MARKS = 120;
/** A ψ less certain than this says nothing, and its bar would fill the chart. */
const WORST_RELATIVE_U = 0.5;
const TIME = { label: "Time, s" };

interface DecayView {
  /** The samples at their full rate. Without them the run's thinned trace stands in. */
  signal?: Signal;
  /** What was measured. */
  name?: string;
}

function line(label: string, colour: Series["colour"], x: ArrayLike<number>, y: ArrayLike<number>): Series {
  const shown = minMaxIndices(y, LINE_POINTS);
  return { label, style: "line", colour, x: shown.map((i) => x[i]), y: shown.map((i) => y[i]) };
}

/** An odd stride, so that peaks and troughs both stay. */
function fewOf<Item>(items: Item[]): Item[] {
  const stride = Math.ceil(items.length / MOST_MARKS) | 1;
  return items.filter((_, index) => index % stride === 0);
}

function between({ timeS, values }: Signal, fromS: number, toS: number): Signal {
  const [start, end] = [indexAtTime(timeS, fromS), indexAtTime(timeS, toS) + 1];
  return { timeS: timeS.subarray(start, end), values: values.subarray(start, end) };
}

/** The whole of a signal, with the stretch of each decay picked out. */
export function overviewChart(signal: Signal, results: RunResult[], name = "Signal"): Chart {
  const decays = results.flatMap(({ decay }) => (decay ? between(signal, decay.startS, decay.endS) : []));
  const pointsEach = Math.max(8, LINE_POINTS / decays.length);
  const parts = decays.map(({ timeS, values }) =>
    minMaxIndices(values, pointsEach).map((i) => [timeS[i], values[i]]),
  );
  const marked = parts.flatMap((part) => [...part, [part.at(-1)?.[0] ?? NaN, NaN]]);
  return {
    title: "The recording and its decays",
    x: TIME,
    y: { label: capitalised(withUnit(name, results[0].trace.unit)) },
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

function halfCyclesChart({ points, curve, absorption }: Decay, unit?: string): Chart {
  const greatest = Math.max(absorption.value, ...curve.map((point) => point.absorption.value));
  const telling = points.filter((point) => point.absorption.u <= WORST_RELATIVE_U * greatest);
  return {
    title: "Absorption against amplitude",
    x: { label: withUnit("Amplitude", unit), min: 0 },
    y: absorptionAxis(curve),
    series: [
      ...(telling.length > 0 ? [absorptionSeries("Half cycles", "points", 0, fewOf(telling))] : []),
      absorptionSeries("Pooled", "line", 1, curve.toReversed()),
    ],
  };
}

/** The pooled ψ curves of several decays together. Those that share a label share a colour. */
export function absorptionCurvesChart(results: (RunResult & { label: string })[]): Chart {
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
export function decayCharts(result: RunResult, { signal, name = "Signal" }: DecayView = {}): Chart[] {
  const { decay, trace, chain, simulated } = result;
  if (!decay) return [];
  const samples = signal ?? { timeS: Float64Array.from(trace.x), values: Float64Array.from(trace.y) };
  const shown = between(samples, result.startS, result.endS);
  const ringing = between(samples, decay.startS, decay.endS);
  // A tension gauge gives amplitudes of √(T − F₀), in which the trace itself is not drawn. A weak decay has no swings to follow.
  const isTension = chain?.source === "tension";
  const fitted = isTension || decay.turningPoints.length < 2 ? undefined : fittedValues(decay, ringing.timeS);
  const turns = fewOf(decay.turningPoints);

  const traceChart: Chart = {
    title: `Decay and fit: ζ = ${formatMeasured(decay.dampingRatio)}`,
    x: TIME,
    y: { label: capitalised(withUnit(name, trace.unit)) },
    series: [
      line("Measured", 0, shown.timeS, shown.values),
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
    isTension ? undefined : spectrumChart(decay, ringing, trace.unit),
    halfCyclesChart(decay, isTension ? `√${trace.unit ?? "tension"}` : trace.unit),
  ].flatMap((chart) => (chart ? { ...chart, simulated } : []));
}
