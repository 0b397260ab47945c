import type { ComplexArray } from "../../analysis/numerics/dft.ts";
import { cartesianOf, channelsOf, derivedCurves, receptanceOf } from "../../analysis/response/curves.ts";
import type { Response } from "../../analysis/response/types.ts";
import { lineOf } from "../../analysis/response/warnings.ts";
import type { Chart, Series } from "../../charts/chart.ts";
import { withUnit } from "../../core/label-text.ts";
import { counted } from "../../core/number-text.ts";
import type { Run } from "../../kinds/run.ts";
import type { Labelled } from "../../kinds/test-kind.ts";
import { pooledFindings, type ResponseFinding } from "./findings.ts";

const FREQUENCY = { label: "Frequency, Hz" };
const FIT = { label: "Fit", style: "dashed", colour: "neutral" } as const;

/** Tones are drawn as the points that they are. */
const styleOf = ({ drive }: Response): Series["style"] =>
  drive === "stepped sine" || drive === "dwell" ? "points" : "line";

/** One series a channel. A lone channel is just "Measured". */
function measured(
  response: Response,
  yOf: (curve: ReturnType<typeof channelsOf>[number]) => number[] | undefined,
) {
  const channels = channelsOf(response);
  return channels.flatMap((curve, colour): Series[] => {
    const [y, label] = [yOf(curve), channels.length > 1 ? curve.channel : "Measured"];
    return y ? [{ label, style: styleOf(response), colour, x: response.frequencyHz, y }] : [];
  });
}

/** A line would be drawn across the chart where the phase wraps round. */
const unjoined = (phaseDeg: number[]) =>
  phaseDeg.map((degrees, i) => (Math.abs(degrees - phaseDeg[i - 1]) > 180 ? NaN : degrees));

/** Into the turn from −270° to 90° if the curve keeps further from that one's ends, as a receptance does. */
function phaseRange({ fit }: Response): [top: number, shift: (degrees: number) => number] {
  const near = (edge: number) =>
    fit.phaseDeg.filter((degrees) => Math.abs(Math.abs(degrees - edge) - 180) > 150).length;
  const top = [180, 90, 270].reduce((best, edge) => (near(edge) < near(best) ? edge : best));
  return [top, (degrees) => degrees - 360 * Math.ceil((degrees - top) / 360)];
}

export function magnitudeChart(response: Response): Chart {
  const { frequencyHz: x, modes, fit } = response;
  const channels = channelsOf(response);
  const unit = channels.every((curve) => curve.unit === response.unit)
    ? response.unit
    : "each in its own unit";
  const marked = response.drive === "dwell" ? [] : modes;
  const peaks: Series = {
    ...{ label: "Modes", style: "points", colour: channels.length },
    x: marked.map(({ frequencyHz }) => frequencyHz.value),
    y: marked.map((mode) => fit.magnitude[lineOf(response, mode)]),
  };
  return {
    title: "Frequency response: magnitude",
    x: FREQUENCY,
    y: { label: withUnit("Response over force", unit), log: true },
    series: [
      ...measured(response, ({ magnitude }) => magnitude),
      ...channels.map((curve): Series => ({ ...FIT, x, y: curve.fit.magnitude })),
      ...(marked.length > 0 && styleOf(response) === "line" ? [peaks] : []),
    ],
  };
}

/** The Bench's picture: the average so far or, until a hit is taken, what the last one did. */
export function averageChart({ response, trace, run, simulated }: Run<ResponseFinding>): Chart {
  if (response) {
    const of = response.averages ? `, from ${counted(response.averages, "hit")}` : "";
    return { ...magnitudeChart(response), title: `Frequency response${of}`, simulated };
  }
  const [x, y] = [{ label: "Time, s" }, { label: withUnit("Response", trace.unit) }];
  return {
    title: `Run ${run}`,
    x,
    y,
    series: [{ label: "Response", style: "line", colour: 0, x: trace.x, y: trace.y }],
    simulated,
  };
}

function phaseChart(response: Response): Chart {
  const [top, shift] = phaseRange(response);
  const drawn = (phaseDeg: number[]) =>
    styleOf(response) === "line" ? unjoined(phaseDeg.map(shift)) : phaseDeg.map(shift);
  return {
    title: "Frequency response: phase",
    x: FREQUENCY,
    y: { label: "Phase, °", min: top - 360, max: top },
    series: [
      ...measured(response, ({ phaseDeg }) => drawn(phaseDeg)),
      ...channelsOf(response).map(({ fit }): Series => ({
        ...FIT,
        x: response.frequencyHz,
        y: unjoined(fit.phaseDeg.map(shift)),
      })),
    ],
  };
}

/** A chord of the Nyquist plot is drawn in so many parts for each radian that it turns. */
const PARTS_A_RADIAN = 16;

/** Near a mode 1/H runs straight, so points between lines are found along it, and a circle stays round. */
function arcsThrough({ re, im }: ComplexArray): { x: number[]; y: number[] } {
  const inverse = (real: number, imaginary: number) =>
    [real, -imaginary].map((part) => part / (real ** 2 + imaginary ** 2));
  const points = [...re.keys()].flatMap((i) => {
    // The phase lags through a resonance, and leads through an antiresonance, where a chord is right.
    const lag = Math.atan2(im[i] * re[i + 1] - re[i] * im[i + 1], re[i] * re[i + 1] + im[i] * im[i + 1]);
    const parts = lag > 0 ? Math.ceil(PARTS_A_RADIAN * lag) : 1;
    const [from, to] = [inverse(re[i], im[i]), inverse(re[i + 1], im[i + 1])];
    const between = (share: number) =>
      inverse(from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1]));
    return [[re[i], im[i]], ...Array.from({ length: parts - 1 }, (_, part) => between((part + 1) / parts))];
  });
  return { x: points.map(([x]) => x), y: points.map(([, y]) => y) };
}

function nyquistChart(response: Response): Chart {
  const [lines, fit] = [cartesianOf(response), cartesianOf(response.fit)];
  return {
    title: response.otherChannels ? `Nyquist plot of ${response.channel}` : "Nyquist plot",
    x: { label: withUnit("Real part", response.unit) },
    y: { label: withUnit("Imaginary part", response.unit) },
    equalScale: true,
    series: [
      { label: "Measured", style: styleOf(response), colour: 0, x: [...lines.re], y: [...lines.im] },
      { ...FIT, ...arcsThrough(fit) },
    ],
  };
}

function coherenceChart(response: Response): Chart {
  const series = measured(response, ({ coherence }) => coherence);
  return { title: "Coherence", x: FREQUENCY, y: { label: "Coherence", min: 0, max: 1.02 }, series };
}

function shapesChart({ modes }: Response): Chart {
  const series = modes.flatMap(({ frequencyHz, shape = [] }, colour) => {
    const line = {
      label: `${frequencyHz.value.toPrecision(4)} Hz`,
      colour,
      x: [...shape.keys()],
      y: shape.map(({ amplitude }) => amplitude.value),
    };
    const points: Series = { ...line, style: "points", u: shape.map(({ amplitude }) => amplitude.u) };
    return shape.length > 0 ? [{ ...line, style: "line" } as const, points] : [];
  });
  const categories = modes.at(0)?.shape?.map(({ channel }) => channel);
  return {
    title: "Mode shapes",
    x: { label: "Channel", categories },
    y: { label: "Relative motion" },
    series,
  };
}

export function responseCharts({ response, simulated }: Run<ResponseFinding>): Chart[] {
  if (!response) return [];
  return [magnitudeChart, phaseChart, coherenceChart, nyquistChart, shapesChart]
    .map((chartOf) => ({ ...chartOf(response), simulated }))
    .filter(({ series }) => series.length > 0);
}

/** Of the runs' average. Without the units it is the force over the response, whatever that measures. */
export function dynamicStiffnessChart(results: Run<ResponseFinding>[]): Chart {
  const response = pooledFindings(results)?.response;
  const x = response?.frequencyHz ?? [];
  const inverse = (magnitude: number[]) => magnitude.map((size) => 1 / size);
  const series: Series[] = response
    ? [
        {
          label: "Measured",
          style: styleOf(response),
          colour: 0,
          x,
          y: derivedCurves(x, response).dynamicStiffnessNPerM ?? inverse(response.magnitude),
        },
        { ...FIT, x, y: inverse((receptanceOf(x, response, response.fit) ?? response.fit).magnitude) },
      ]
    : [];
  const isKnown = !response || response.toReceptance;
  return {
    title: isKnown ? "Dynamic stiffness" : "Force over response",
    x: FREQUENCY,
    y: { label: isKnown ? "Force over displacement, N/m" : "Force over response", log: true },
    series,
    simulated: results.some(({ simulated }) => simulated),
  };
}

export function responsesOverlaid(results: Labelled<ResponseFinding>[]): Chart {
  const unit = results.find(({ response }) => response)?.response?.unit;
  return {
    title: "Frequency responses overlaid",
    x: FREQUENCY,
    y: { label: withUnit("Response over force", unit), log: true },
    series: results.flatMap(({ label, response }, colour) =>
      response
        ? { label, style: styleOf(response), colour, x: response.frequencyHz, y: response.magnitude }
        : [],
    ),
    simulated: results.some(({ simulated }) => simulated),
  };
}
