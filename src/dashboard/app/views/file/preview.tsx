import { withUnit } from "../../../../core/label-text.ts";
import { formatNumber } from "../../../../core/number-text.ts";
import type { FilePreview } from "../../../work/dropped-file.ts";
import {
  Button,
  Card,
  channelLabel,
  Notice,
  Plot,
  setQuery,
  Table,
  Warnings,
  type Span,
} from "../../ui/index.ts";
import { change, type Settings } from "./settings.ts";

const ROLES = ["time", "signal", "force"] as const;

function FirstRows({ columns, chosen }: FilePreview) {
  const headed = columns.map(({ number, name, unit, first }) => {
    const role = ROLES.find((each) => chosen?.[each]?.number === number);
    return {
      heading: `${number}. ${withUnit(name, unit)}${role ? ` → ${role}` : ""}`,
      numeric: true,
      cell: (row: number) => (typeof first[row] === "number" ? formatNumber(first[row], 10) : undefined),
    };
  });
  return <Table label="The first rows" columns={headed} rows={columns[0].first.map((_, row) => row)} />;
}

/** What was read and assumed, for the user to confirm. */
export function Confirmation({ preview }: { preview: FilePreview }) {
  const { problem, assumptions, warnings, columns } = preview;
  const confirm = (
    <Button kind="primary" disabled={problem !== undefined} onClick={() => setQuery({ confirmed: true })}>
      Confirm and analyse
    </Button>
  );
  return (
    <Card title="Is this read correctly?" actions={confirm}>
      {problem && <Notice tone="bad">{problem.message}</Notice>}
      {assumptions.length > 0 && <p>{assumptions.join(" ")}</p>}
      <Warnings warnings={warnings} />
      {columns.length > 0 && <FirstRows {...preview} />}
    </Card>
  );
}

export function SignalPlot({
  preview: { trace, chosen },
  settings,
}: {
  preview: FilePreview;
  settings: Settings;
}) {
  if (!trace || !chosen) return null;
  const { name } = chosen.signal;
  const hasWindow = settings.fromS !== undefined || settings.toS !== undefined;
  const window: Span = [Number(settings.fromS ?? 0), Number(settings.toS ?? trace.x.at(-1))];
  const whole = hasWindow && (
    <Button small onClick={() => change({ fromS: undefined, toS: undefined })}>
      Use all of it
    </Button>
  );
  return (
    <Card title="Recording" actions={whole || <span class="muted">Drag to analyse a part</span>}>
      <Plot
        label={`${name} against time`}
        xLabel="Time, s"
        yLabel={channelLabel(chosen.signal)}
        x={trace.x}
        series={[{ label: name, colour: 0, values: trace.y }]}
        window={hasWindow ? window : undefined}
        onWindow={([fromS, toS]) => change({ fromS: formatNumber(fromS, 5), toS: formatNumber(toS, 5) })}
      />
    </Card>
  );
}
