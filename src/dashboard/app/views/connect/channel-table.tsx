import { useState } from "preact/hooks";
import { formatNumber } from "../../../../core/number-text.ts";
import { unitRatio } from "../../../../core/units.ts";
import type { Rig, RigChannel } from "../../../../rig/rig-schema.ts";
import {
  Button,
  NumberField,
  post,
  SelectField,
  Table,
  TextField,
  useRemote,
  type Column,
} from "../../ui/index.ts";
import { ChannelSettings, settingsText } from "./channel-settings.tsx";
import { calibratedAs, CLOCKS, isRecorded, MEASURES, STAMP, UNUSED, withUse } from "./columns.ts";
import type { ColumnChoice } from "./columns.ts";
import type { DeviceDraft } from "./devices.ts";

interface Props {
  columns: ColumnChoice[];
  devices: DeviceDraft[];
  /** The rig that is being edited. */
  saved?: Rig;
  onChange: (columns: ColumnChoice[]) => void;
}

function readingsText({ heard }: ColumnChoice): string | undefined {
  const ends = heard?.range && [...new Set(heard.range)].map((end) => formatNumber(end, 10));
  return ends && `${ends.join(" to ")} ${heard?.unit ?? ""}`;
}

/** A calibration goes with its channel into any unit of the same kind. */
function calibrationRatio({ unit }: ColumnChoice, saved: RigChannel): number | undefined {
  const readsStrain =
    saved.calibration?.type === "bridge" && saved.calibration.newtonsPerStrain === undefined;
  return saved.unit === undefined || readsStrain ? 1 : unitRatio(saved.unit, unit.trim() || undefined);
}

function calibrationText(column: ColumnChoice, saved: RigChannel): string {
  const { calibration } = saved;
  if (calibration?.type !== "linear") return "Bridge";
  const ratio = calibrationRatio(column, saved);
  const unit = ratio === undefined ? saved.unit : column.unit;
  return `${formatNumber(calibration.unitsPerCount * (ratio ?? 1), 5)} ${unit}`;
}

const printedRatio = ({ heard, unit }: ColumnChoice) =>
  heard?.unit ? unitRatio(heard.unit, unit.trim()) : undefined;

/** What a unit does to the readings of a channel that has no calibration. */
function unitHint(column: ColumnChoice, saved?: Rig): string | undefined {
  const { heard, was, unit, formula, unitsPerCount } = column;
  if (formula !== undefined || unitsPerCount !== undefined) return undefined;
  if (heard?.unit) {
    if (unit.trim() === heard.unit || unit === "") return undefined;
    return printedRatio(column)
      ? `Converted from ${heard.unit}.`
      : `It prints ${heard.unit}, so it needs a calibration.`;
  }
  const before = saved?.channels.find(({ name, calibration }) => name === was && !calibration)?.unit;
  const ratio = unitRatio(before, unit.trim()) ?? 1;
  return ratio === 1
    ? undefined
    : `If it sends bare numbers in ${before}, give ${formatNumber(ratio, 6)} units per count.`;
}

/** The rig file's own rules judge them. */
function useFormulaFaults({ columns }: Props): (column: ColumnChoice) => string | undefined {
  const recorded = columns.filter(isRecorded);
  const channels = recorded.map(({ name, unit, formula }) => ({
    name: name.trim(),
    unit: unit.trim() || undefined,
    formula: formula?.trim() || undefined,
  }));
  const check = (signal: AbortSignal) => post<(string | null)[]>("/connect/formulas", { channels }, signal);
  const { data } = useRemote(channels.some(({ formula }) => formula) ? check : undefined, channels);
  return (column) => data?.[recorded.indexOf(column)] ?? undefined;
}

export function ChannelTable(props: Props) {
  const { columns, devices, saved, onChange } = props;
  const [opened, setOpened] = useState<number[]>([]);
  const faultOf = useFormulaFaults(props);
  const change = (changed: ColumnChoice) =>
    onChange(columns.map((column) => (column.key === changed.key ? changed : column)));
  const nameOf = (column: ColumnChoice) => `channel ${columns.indexOf(column) + 1}`;
  const cellOf = (column: ColumnChoice, what: string) => ({
    label: `${what} of ${nameOf(column)}`,
    hideLabel: true,
  });
  const deviceOf = (column: ColumnChoice) => devices.find(({ key }) => key === column.device);
  const calibrated = (column: ColumnChoice) => calibratedAs(column, columns, saved);

  function sourceText(column: ColumnChoice) {
    const device = deviceOf(column);
    if (!device) return "Formula";
    const source = typeof column.source === "number" ? `No.\u00a0${column.source}` : column.source;
    return devices.length > 1 ? `${device.name ?? "First device"}: ${source}` : source;
  }

  function usesOf(column: ColumnChoice) {
    const device = deviceOf(column);
    if (!device) return MEASURES;
    if (column.source === STAMP) return [{ value: "s", label: "Time" } as const, UNUSED];
    const speaksProtocol = device.heard ? device.heard.identity : device.key === 0 && saved?.deviceId;
    return [...MEASURES, UNUSED, ...(speaksProtocol ? [] : CLOCKS)];
  }

  function unitCell(column: ColumnChoice) {
    const channel = calibrated(column);
    const isLost = channel && calibrationRatio(column, channel) === undefined;
    return (
      <TextField
        {...cellOf(column, "Unit")}
        value={column.unit}
        onChange={(unit) => change({ ...column, unit })}
        hint={channel ? undefined : unitHint(column, saved)}
        problem={
          isLost
            ? `It is calibrated in ${channel.unit}. Type a unit of that kind, or discard the calibration.`
            : undefined
        }
      />
    );
  }

  function calibrationCell(column: ColumnChoice) {
    if (column.formula !== undefined) return undefined;
    const channel = calibrated(column);
    return channel ? (
      <div class="row">
        {calibrationText(column, channel)}
        <Button
          small
          label={`Discard the calibration of ${nameOf(column)}`}
          onClick={() => change({ ...column, discardsCalibration: true })}
        >
          Discard
        </Button>
      </div>
    ) : (
      <NumberField
        {...cellOf(column, "Units per count")}
        placeholder={formatNumber(printedRatio(column) ?? 1, 6)}
        value={column.unitsPerCount}
        onChange={(unitsPerCount) => change({ ...column, unitsPerCount })}
      />
    );
  }

  function settingsCell(column: ColumnChoice) {
    const isOpen = opened.includes(column.key);
    const text = settingsText(column) || "Delay, filter…";
    return (
      <Button
        small
        expanded={isOpen}
        label={`Delay and filters of ${nameOf(column)}: ${text}`}
        onClick={() =>
          setOpened(isOpen ? opened.filter((key) => key !== column.key) : [...opened, column.key])
        }
      >
        {text}
      </Button>
    );
  }

  function below(column: ColumnChoice) {
    const isOpen = opened.includes(column.key);
    if (!isRecorded(column) || (!isOpen && column.formula === undefined)) return undefined;
    return (
      <div class="stack">
        {column.formula !== undefined && (
          <div class="connect-formula">
            <span>{column.name} =</span>
            <TextField
              {...cellOf(column, "Formula")}
              value={column.formula}
              onChange={(formula) => change({ ...column, formula })}
              hint={`From the other channels' names, with + - * / ^ and sqrt, abs, min or max. For a mean: (a + b) / 2`}
              problem={faultOf(column)}
              required
            />
            <Button
              small
              label={`Remove ${nameOf(column)}`}
              onClick={() => onChange(columns.filter((other) => other !== column))}
            >
              Remove
            </Button>
          </div>
        )}
        {isOpen && <ChannelSettings column={column} name={nameOf(column)} onChange={change} />}
      </div>
    );
  }

  const ifRecorded =
    (cell: Column<ColumnChoice>["cell"]): typeof cell =>
    (column, index) =>
      isRecorded(column) && cell(column, index);
  const headings: Column<ColumnChoice>[] = [
    { heading: "From", cell: sourceText },
    ...(columns.some(readingsText) ? [{ heading: "Raw readings", numeric: true, cell: readingsText }] : []),
    {
      heading: "Measures",
      cell: (column) => (
        <SelectField
          {...cellOf(column, "Use")}
          value={column.use}
          options={usesOf(column)}
          onChange={(use) => change(withUse(column, use))}
        />
      ),
    },
    {
      heading: "Name",
      cell: ifRecorded((column) => (
        <TextField
          {...cellOf(column, "Name")}
          required
          value={column.name}
          onChange={(name) => change({ ...column, name })}
        />
      )),
    },
    { heading: "Unit", cell: ifRecorded(unitCell) },
    { heading: "Units per raw count", cell: ifRecorded(calibrationCell) },
    { heading: "Delay and filters", cell: ifRecorded(settingsCell) },
  ];
  return (
    <div class="connect-rows">
      <Table label="Channels" columns={headings} rows={columns} rowKey={({ key }) => key} remark={below} />
    </div>
  );
}
