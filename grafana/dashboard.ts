/** The source of rigscope.json, which `npm run grafana` writes. */
import type { Builder, Dataquery } from "@grafana/grafana-foundation-sdk/cog";
import * as common from "@grafana/grafana-foundation-sdk/common";
import * as dashboard from "@grafana/grafana-foundation-sdk/dashboard";
import * as table from "@grafana/grafana-foundation-sdk/table";
import * as timeseries from "@grafana/grafana-foundation-sdk/timeseries";
import * as xychart from "@grafana/grafana-foundation-sdk/xychart";
import * as queries from "./queries.ts";

const DATA_SOURCE = { type: "influxdb", uid: "${datasource}" };

/** Grafana takes an XY chart that names no version for one with the old options, and converts them. */
const GRAFANA_VERSION = "12.0.0";

/** The SDK has no builder for InfluxDB, and takes any query that bears its mark. */
const influxql = (query: string): Builder<Dataquery> => ({
  build: () => ({
    ...{ refId: "A", datasource: DATA_SOURCE, query, rawQuery: true, resultFormat: "table" },
    _implementsDataqueryVariant() {},
  }),
});

/** A tag that is true or false. Only one of the two is ever shown. */
function either(name: string, label: string, [no, yes]: [string, string]) {
  const options = [
    { text: no, value: "false", selected: true },
    { text: yes, value: "true", selected: false },
  ];
  return new dashboard.CustomVariableBuilder(name)
    .label(label)
    .values(options.map(({ text, value }) => `${text} : ${value}`).join(","))
    .options(options)
    .current(options[0])
    .allowCustomValue(false);
}

function anyOf(name: string, label: string, query: string) {
  return new dashboard.QueryVariableBuilder(name)
    .label(label)
    .datasource(DATA_SOURCE)
    .query(query)
    .refresh(dashboard.VariableRefresh.OnTimeRangeChanged)
    .sort(dashboard.VariableSort.AlphabeticalAsc)
    .multi(true)
    .includeAll(true)
    .allValue(".*")
    .current({ text: "All", value: "$__all" });
}

type PanelBuilder = table.PanelBuilder | timeseries.PanelBuilder | xychart.PanelBuilder;

function showing<Panel extends PanelBuilder>(panel: Panel, title: string, query: string): Panel {
  panel.title(`${title} (\${simulated:text}, \${replay:text})`);
  panel.datasource(DATA_SOURCE);
  panel.withTarget(influxql(query));
  return panel;
}

const legend = () =>
  new common.VizLegendOptionsBuilder()
    .showLegend(true)
    .displayMode(common.LegendDisplayMode.List)
    .placement(common.LegendPlacement.Bottom);

const tooltip = () => new common.VizTooltipOptionsBuilder().mode(common.TooltipDisplayMode.Single);

function absorptionCurves() {
  const amplitude = { matcher: { id: "byName", options: "relative_amplitude" } };
  return showing(new xychart.PanelBuilder(), "A chain's ψ against amplitude", queries.ABSORPTION_CURVES)
    .description("Each run's curve, and the models at its own tension with the specimen's stated friction.")
    .mapping(xychart.SeriesMapping.Auto)
    .series([new xychart.XYSeriesConfigBuilder().x(amplitude)])
    .show(xychart.XYShowMode.Points)
    .axisLabel("ψ")
    .overrideByName("relative_amplitude", [{ id: "custom.axisLabel", value: "amplitude over span" }])
    .legend(legend())
    .tooltip(tooltip());
}

/** `conditions` are what else the figure depends on. */
function overTime(title: string, field: string, axisLabel: string, conditions: string[] = []) {
  const keys = ["specimen", "serial", "set_point_n", ...conditions];
  return showing(new timeseries.PanelBuilder(), title, queries.overTime(field, keys))
    .description(`One point a run, and one series for each ${keys.join(", ")}.`)
    .withTransformation({ id: "partitionByValues", options: { fields: keys, keepFields: false } })
    .drawStyle(common.GraphDrawStyle.Points)
    .pointSize(6)
    .axisLabel(axisLabel)
    .legend(legend())
    .tooltip(tooltip());
}

const wideTable = (title: string, query: string) =>
  showing(new table.PanelBuilder(), title, query).span(24).filterable(true);

export function buildDashboard(): dashboard.Dashboard {
  const builder = new dashboard.DashboardBuilder("rigscope")
    .uid("rigscope")
    .description("The runs that are kept and good, from every bench that sends to this database.")
    .time({ from: "now-30d", to: "now" })
    .variables([
      new dashboard.DatasourceVariableBuilder("datasource").label("Data source").type("influxdb"),
      either("simulated", "Data", ["real", "simulated"]),
      either("replay", "Sessions", ["recorded", "replayed"]),
      anyOf("rig", "Rig", queries.RIGS),
      anyOf("specimen", "Specimen", queries.SPECIMENS),
      anyOf("serial", "Serial number", queries.SERIALS),
    ]);
  const panels = [
    absorptionCurves(),
    overTime("A chain's ψ at the reference amplitude", "reference_absorption", "ψ", ["reference_amplitude"]),
    overTime("ψ of the whole run", "absorption", "ψ", ["test"]),
    overTime("Frequency", "frequency_hz", "Hz", ["test"]),
    overTime("Secant stiffness at the greatest load", "secant", "N/µm"),
    overTime("Dynamic stiffness", "dynamic_stiffness_n_per_um", "N/µm"),
    wideTable("Latest runs", queries.LATEST_RUNS).description(
      "A column that ends in _u is the standard uncertainty of the one before.",
    ),
    wideTable("Link health", queries.LINKS)
      .description("Each session's totals, whatever its serial number.")
      .sortBy([new common.TableSortByFieldStateBuilder().displayName("Time").desc(true)]),
  ];
  for (const [index, panel] of panels.entries())
    builder.withPanel({ build: () => ({ ...panel.build(), id: index + 1, pluginVersion: GRAFANA_VERSION }) });
  return builder.build();
}
