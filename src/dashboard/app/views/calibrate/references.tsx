import type { CalibrationSummary, ProposedCalibration } from "../../../../acquisition/calibrating.ts";
import type { CalibrationPoint } from "../../../../acquisition/calibration-fit.ts";
import type { Chart } from "../../../../charts/chart.ts";
import type { Measured } from "../../../../core/measured.ts";
import { formatMeasured, formatNumber } from "../../../../core/number-text.ts";
import { unitRatio } from "../../../../core/units.ts";
import {
  Button,
  Card,
  ChartCard,
  Empty,
  Form,
  mayControl,
  Notice,
  NumberField,
  post,
  Readout,
  Readouts,
  saveToRig,
  Table,
  TextField,
  useRemote,
} from "../../ui/index.ts";
import { keptState } from "./kept-state.ts";
import { SensitivityReadout } from "./present-calibration.tsx";

function residualChart(points: CalibrationPoint[], fit: ProposedCalibration, unit: string): Chart {
  const x = points.map(({ reference }) => reference);
  const u = points.map(({ rawU = 0 }) => Math.abs(rawU * fit.unitsPerCount));
  const reach = 1.2 * Math.max(...fit.residuals.map((residual, i) => Math.abs(residual) + 2 * u[i]));
  const margin = 0.04 * (Math.max(...x) - Math.min(...x));
  const across = [Math.min(...x) - margin, Math.max(...x) + margin];
  return {
    title: "Residuals",
    x: { label: `Reference, ${unit}`, min: across[0], max: across[1] },
    y: { label: `Reading minus reference, ${unit}`, min: -reach, max: reach },
    series: [
      { label: "", style: "dashed", colour: "neutral", x: across, y: [0, 0] },
      { label: "", style: "points", colour: 0, x, y: fit.residuals, u },
    ],
  };
}

interface PointsProps {
  points: CalibrationPoint[];
  residuals?: number[];
  unit: string;
  onRemove: (index: number) => void;
}

function PointsTable({ points, residuals, unit, onRemove }: PointsProps) {
  return (
    <Table
      label="Points"
      rows={points}
      columns={[
        { heading: `Reference, ${unit}`, numeric: true, cell: ({ reference }) => formatNumber(reference, 8) },
        {
          heading: "Reading, counts",
          numeric: true,
          cell: ({ raw, rawU = 0 }) => formatMeasured({ value: raw, u: rawU }),
        },
        {
          heading: `Residual, ${unit}`,
          numeric: true,
          cell: (_, i) => residuals && formatNumber(residuals[i], 2),
        },
        {
          heading: "Remove",
          cell: (_, i) => (
            <Button small kind="quiet" label={`Remove point ${i + 1}`} onClick={() => onRemove(i)}>
              ×
            </Button>
          ),
        },
      ]}
    />
  );
}

interface Draft {
  points: CalibrationPoint[];
  reference?: number;
  unit: string;
  referencePercent?: number;
  validDays?: number;
}

/** Known weights or gauge blocks, read one by one, and the calibration that they give. */
export function References({ benchId, channel }: { benchId: string; channel: CalibrationSummary }) {
  const [{ points, reference, unit, referencePercent, validDays }, change] = keptState<Draft>(
    ["references", benchId, channel.name],
    {
      points: [],
      reference: 0,
      unit: channel.unit ?? "",
      referencePercent: 0.1,
      validDays: channel.validDays ?? 365,
    },
  );
  const path = `/benches/${benchId}/calibration`;
  const asked = {
    channel: channel.name,
    points,
    referenceRelativeU: (referencePercent ?? 0) / 100,
    validDays: Math.round(validDays ?? 365),
  };
  const fitted = useRemote(
    points.length < 2 ? undefined : (signal) => post<ProposedCalibration>(`${path}/fit`, asked, signal),
    asked,
  );
  const fit = fitted.data?.residuals.length === points.length ? fitted.data : undefined;
  const ratio = unitRatio(unit, channel.unit);

  const read = async () => {
    const { value, u } = await post<Measured>(`${path}/reading`, { channel: channel.name });
    change({ points: [...points, { raw: value, rawU: u, reference: reference ?? 0 }], reference: undefined });
  };
  const save = async () => {
    await saveToRig(path, { ...asked, unit });
    change({ points: [], reference: 0 });
  };

  return (
    <div class="columns">
      <Card title="1. Read known references">
        <p class="muted">
          Put a known weight or gauge block in place, wait until it is still, and read it. Begin with none,
          and take five or more points over the range.
        </p>
        <Form submit="Read this point" onSubmit={read} disabled={!mayControl.value}>
          <div class="fields">
            <NumberField
              label="Reference"
              value={reference}
              onChange={(reference) => change({ reference })}
              required
            />
            <TextField
              label="Unit"
              value={unit}
              onChange={(unit) => change({ unit })}
              placeholder="N, kgf, mm, µm"
              required
            />
          </div>
        </Form>
        {points.length > 0 && (
          <PointsTable
            points={points}
            residuals={fit?.residuals}
            unit={unit}
            onRemove={(i) => change({ points: points.toSpliced(i, 1) })}
          />
        )}
      </Card>
      <div class="stack">
        <Card title="2. Check and save">
          {fitted.error && <Notice tone="caution">{fitted.error}</Notice>}
          {!fit && !fitted.error && (
            <Empty title="No fit yet">It appears once two points have been read.</Empty>
          )}
          {fit && (
            <Form submit="Save this calibration" onSubmit={save} disabled={!mayControl.value}>
              <Readouts>
                <SensitivityReadout
                  unitsPerCount={fit.unitsPerCount}
                  relativeU={fit.calibration.relativeU}
                  unit={unit}
                />
                <Readout
                  label="Largest residual"
                  value={formatNumber(Math.max(...fit.residuals.map(Math.abs)), 2)}
                  unit={unit}
                />
                {channel.type && ratio && (
                  <Readout
                    label="Change"
                    value={formatNumber(100 * ((ratio * fit.unitsPerCount) / channel.unitsPerCount - 1), 2)}
                    unit="%"
                  />
                )}
              </Readouts>
              {points.length < 3 && (
                <Notice tone="caution">Two points always fit a line. Read more to see its error.</Notice>
              )}
              <div class="fields">
                <NumberField
                  label="Uncertainty"
                  hint="Standard, of the references"
                  unit="%"
                  min={0}
                  max={100}
                  value={referencePercent}
                  onChange={(referencePercent) => change({ referencePercent })}
                  required
                />
                <NumberField
                  label="Valid for"
                  unit="days"
                  min={1}
                  max={36500}
                  value={validDays}
                  onChange={(validDays) => change({ validDays })}
                  required
                />
              </div>
            </Form>
          )}
        </Card>
        {fit && points.length > 2 && <ChartCard chart={residualChart(points, fit, unit)} />}
      </div>
    </div>
  );
}
