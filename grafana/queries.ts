/** The dashboard's InfluxQL, with Grafana's variables in it. */
import { MEASUREMENT, OF_THIS_SCHEMA } from "../src/storage/influx/schema.ts";

const chosen = (key: string, variable = key) => `"${key}" =~ /^\${${variable}:regex}$/`;
const all = (...conditions: string[]) => conditions.join(" AND ");
const columns = (names: string[]) => names.map((name) => `"${name}"`).join(", ");

const OF_ORIGIN = all(OF_THIS_SCHEMA, `"simulated" = '$simulated'`, `"replay" = '$replay'`);
const OF_RIG = all(OF_ORIGIN, chosen("rig"));
const OF_SPECIMEN = all(OF_RIG, chosen("specimen"));
const COUNTS = all(`"kept" = true`, `"good" = true`);

/** No pattern matches a field that is absent. A session's id matches only that for All, and so lets in runs with no serial number. */
const OF_SERIAL = `(${chosen("serial")} OR ${chosen("session", "serial")})`;

const OF_RUNS = all(OF_SPECIMEN, OF_SERIAL, COUNTS, "$timeFilter");

export const RIGS = `SHOW TAG VALUES FROM ${MEASUREMENT.session} WITH KEY = "rig" WHERE ${OF_ORIGIN}`;
export const SPECIMENS = `SHOW TAG VALUES FROM ${MEASUREMENT.session} WITH KEY = "specimen" WHERE ${OF_RIG}`;
export const SERIALS = `SELECT DISTINCT("serial") FROM ${MEASUREMENT.run} WHERE ${all(OF_SPECIMEN, COUNTS, `"serial" != ''`, "$timeFilter")}`;

export const ABSORPTION_CURVES = `SELECT "relative_amplitude", "absorption" AS "measured", ${columns(["published", "energy_balance", "link_by_link"])}
FROM rigscope_absorption WHERE ${all(OF_RUNS, `"kind" = 'curve'`, `"relative_amplitude" > 0`)}`;

/** The runs that have a figure, with what tells their series apart. InfluxQL groups only by tags, so Grafana parts them. */
export const overTime = (field: string, keys: string[]) =>
  `SELECT ${columns([field, ...keys])} FROM ${MEASUREMENT.run} WHERE ${all(OF_RUNS, `"${field}_u" >= 0`)}`;

const FIGURES = ["frequency_hz", "absorption", "secant", "dynamic_stiffness_n_per_um"];

export const LATEST_RUNS = `SELECT ${columns(["rig", "specimen", "serial"])}, /^factor_/, ${columns(["operator", "run", "test", "set_point_n"])},
${columns(FIGURES.flatMap((field) => [field, `${field}_u`]))}, "warnings"
FROM ${MEASUREMENT.run} WHERE ${OF_RUNS} ORDER BY time DESC LIMIT 100`;

/** The counters are totals, so a session's last point says it all. */
export const LINKS = `SELECT ${columns(["samples", "missing_samples", "gaps", "bad_crc_lines", "reconnects", "measured_rate_hz"])}
FROM ${MEASUREMENT.link} WHERE ${all(OF_SPECIMEN, "$timeFilter")} GROUP BY ${columns(["host", "rig", "session"])} ORDER BY time DESC LIMIT 1`;
