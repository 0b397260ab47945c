/** A frequency response as figures, tables, JSON and curves. */
import { cartesianOf, channelsOf, derivedCurves, rounded } from "../../analysis/response/curves.ts";
import type { Hit, Mode, Response } from "../../analysis/response/types.ts";
import { withUnit } from "../../core/label-text.ts";
import { scaled } from "../../core/measured.ts";
import { counted, formatMeasured, formatNumber } from "../../core/number-text.ts";
import { ABSENT, type TextTable } from "../../documents/document.ts";
import type { Quantity, Trait } from "../../kinds/quantity.ts";
import type { Curve, CurveColumn, PointList } from "../../kinds/test-kind.ts";
import { FREQUENCY } from "../decay/quantities.ts";
import { DYNAMIC_STIFFNESS } from "../tap/dynamic-stiffness.ts";
import { mainMode, type ResponseFinding } from "./findings.ts";

/** Machine parts are stated in N/µm, where N/m would need nine digits. */
const STIFF_N_PER_M = 1e6;

/** With several modes, a figure says which it is of. */
const ofMainMode = (label: string) => ({
  label,
  labelIn: ({ response }: ResponseFinding) =>
    (response?.modes.length ?? 0) > 1 ? `main mode's ${label}` : label,
});

export const RESPONSE_QUANTITIES: Quantity<ResponseFinding>[] = [
  DYNAMIC_STIFFNESS,
  { ...FREQUENCY, ...ofMainMode("frequency"), of: (result) => mainMode(result)?.frequencyHz },
  {
    ...ofMainMode("damping ratio ζ"),
    symbol: "ζ",
    of: (result) => mainMode(result)?.dampingRatio,
    shown: "list",
    averagedAs: "Damping ratio ζ",
    names: { csv: "damping ratio", influx: "damping_ratio", plan: "dampingRatio" },
  },
  {
    ...ofMainMode("modal stiffness"),
    unit: "N/m",
    of: (result) => mainMode(result)?.stiffnessNPerM,
    shown: (result) => ((mainMode(result)?.stiffnessNPerM?.value ?? 0) < STIFF_N_PER_M ? "line" : "stored"),
    names: { csv: "modal stiffness (N/m)", influx: "modal_stiffness_n_per_m", plan: "modalStiffnessNPerM" },
  },
];

function describeDrive({ drive, bandHz, averages }: Response): string {
  const [low, high] = bandHz.map((edge) => formatNumber(edge, 3));
  if (averages) return `hammer, ${counted(averages, "hit")} taken, up to ${high} Hz`;
  return low === high ? `${drive} at ${low} Hz` : `${drive}, ${low} to ${high} Hz`;
}

export const DRIVE: Trait<ResponseFinding> = {
  label: "drive",
  of: ({ response }) =>
    response && { code: response.drive, word: response.drive, text: describeDrive(response) },
  names: { csv: "drive", influx: "drive" },
};

function modesTable({ modes = [], averages = 1 }: Partial<Response> = {}): TextTable {
  const stiffnesses = modes.flatMap(({ stiffnessNPerM }) => stiffnessNPerM?.value ?? []);
  const [unit, factor] = Math.min(...stiffnesses) >= STIFF_N_PER_M ? ["N/µm", 1e-6] : ["N/m", 1];
  const ifKnown = (cell: string) => (stiffnesses.length > 0 ? [cell] : []);
  return {
    title: averages > 1 ? `Modes, from ${averages} hits` : "Modes",
    headings: [
      ...["mode", "frequency, Hz", "damping ratio ζ", ...ifKnown(withUnit("modal stiffness", unit))],
    ],
    rows: modes.map(({ frequencyHz, dampingRatio, stiffnessNPerM }, index) => [
      ...[String(index + 1), formatMeasured(frequencyHz), formatMeasured(dampingRatio)],
      ...ifKnown(stiffnessNPerM ? formatMeasured(scaled(stiffnessNPerM, factor)) : ABSENT),
    ]),
  };
}

/** More modes than this do not fit across a page. */
const SHAPES_A_TABLE = 4;

function shapeTables(modes: Mode[]): TextTable[] {
  return Array.from({ length: Math.ceil(modes.length / SHAPES_A_TABLE) }, (_, part) => {
    const first = part * SHAPES_A_TABLE;
    const shapes = modes.slice(first, first + SHAPES_A_TABLE).map(({ shape = [] }) => shape);
    return {
      title: part > 0 ? `Shapes, from mode ${first + 1}` : "Shapes",
      headings: ["signal", ...shapes.map((_, index) => `mode ${first + index + 1}`)],
      rows: shapes[0].map(({ channel }, row) => [
        channel,
        ...shapes.map((shape) => formatMeasured(shape[row].amplitude)),
      ]),
    };
  });
}

const hitsTable = (hits: Hit[], forceUnit?: string): TextTable => ({
  title: "Hits",
  headings: ["hit", "at, s", withUnit("peak force", forceUnit), "lasts, ms", "verdict"],
  rows: hits.map(({ timeS, peakForce, durationS, taken, reason = "" }, index) => [
    ...[String(index + 1), timeS.toFixed(3), formatNumber(peakForce, 3), formatNumber(1000 * durationS, 2)],
    taken ? "Taken" : `Rejected. ${reason}`,
  ]),
});

export function responseTables({ response, hits = [] }: ResponseFinding): TextTable[] {
  return [
    modesTable(response),
    ...shapeTables(response?.modes ?? []),
    hitsTable(hits, response?.forceUnit),
  ].filter(({ rows }) => rows.length > 0);
}

/** The curves with all that follows from them. */
export function responseJson({ response, hits }: ResponseFinding) {
  if (!response) return {};
  const { frequencyHz, otherChannels } = response;
  return {
    ...derivedCurves(frequencyHz, response),
    otherChannels: otherChannels?.map((curve) => ({ ...curve, ...derivedCurves(frequencyHz, curve) })),
    hits,
  };
}

export function responseCurves({ response }: ResponseFinding): Curve[] {
  if (!response) return [];
  const { frequencyHz, forceUnit } = response;
  const x = { name: "Frequency", unit: "Hz" };
  return channelsOf(response).flatMap((curve, index): Curve[] => {
    const { re, im } = cartesianOf(curve);
    const { channel, signalUnit, coherence } = curve;
    const shared = { x, node: index + 1 };
    const transfer: Curve = {
      ...{ ...shared, kind: "frequency response" },
      ...{ y: { name: channel, unit: signalUnit }, per: { name: "Force", unit: forceUnit } },
      points: frequencyHz.map((hertz, i) => [hertz, re[i], im[i]]),
    };
    const points = coherence?.map((value, i): Curve["points"][number] => [frequencyHz[i], value]);
    return points
      ? [transfer, { ...shared, kind: "coherence", y: { name: "Coherence" }, points }]
      : [transfer];
  });
}

export function responseColumns({ response }: ResponseFinding): CurveColumn[] {
  if (!response) return [];
  const { frequencyHz } = response;
  const columns = channelsOf(response).flatMap((curve) => {
    const { unit, magnitude, phaseDeg, coherence, fit } = curve;
    const [{ re, im }, derived] = [cartesianOf(curve), derivedCurves(frequencyHz, curve)];
    const listed: [name: string, unit: string | undefined, values: number[] | undefined][] = [
      ["magnitude", unit, magnitude],
      ["phase", "deg", phaseDeg],
      ["real", unit, rounded(re)],
      ["imaginary", unit, rounded(im)],
      ["coherence", undefined, coherence],
      ["H2 magnitude", unit, derived.h2Magnitude],
      ["receptance", "m/N", derived.receptanceMPerN],
      ["receptance phase", "deg", derived.receptancePhaseDeg],
      ["dynamic stiffness", "N/m", derived.dynamicStiffnessNPerM],
      ["fitted magnitude", unit, fit.magnitude],
      ["fitted phase", "deg", fit.phaseDeg],
    ];
    const prefix = response.otherChannels ? `${curve.channel} ` : "";
    return listed.flatMap(([name, unit, values]) => (values ? { name: prefix + name, unit, values } : []));
  });
  return [{ name: "frequency", unit: "Hz", values: frequencyHz }, ...columns];
}

export function responsePoints({ response }: ResponseFinding): PointList[] {
  const points = (response?.modes ?? []).map(({ frequencyHz, dampingRatio, stiffnessNPerM }, index) => ({
    mode: index + 1,
    frequency_hz: frequencyHz,
    damping_ratio: dampingRatio,
    modal_stiffness_n_per_m: stiffnessNPerM,
  }));
  return [{ measurement: "mode", points }];
}
