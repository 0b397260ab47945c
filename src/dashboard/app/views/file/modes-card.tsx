import type { Mode } from "../../../../analysis/decay/types.ts";
import { withUnit } from "../../../../core/label-text.ts";
import { formatMeasured, formatNumber } from "../../../../core/number-text.ts";
import { Button, Card, Table } from "../../ui/index.ts";
import { change } from "./settings.ts";

/** A mode's band reaches this share of its frequency to either side. */
const BAND_SHARE = 0.2;

function AnalyseButton({ frequencyHz }: { frequencyHz: number }) {
  const edge = (side: number) => formatNumber(frequencyHz * (1 + side * BAND_SHARE), 3);
  return (
    <Button
      small
      label={`Analyse the mode at ${formatNumber(frequencyHz, 3)} Hz`}
      onClick={() => change({ lowHz: edge(-1), highHz: edge(1) })}
    >
      Analyse
    </Button>
  );
}

/** The modes that ring together in a decay. The figures are of one of them, and any other is a click away. */
export function ModesCard({ modes, unit }: { modes: Mode[]; unit?: string }) {
  return (
    <Card title="Modes">
      <Table
        label="Modes"
        rows={modes}
        columns={[
          { heading: "Mode", cell: ({ frequencyHz }) => <AnalyseButton frequencyHz={frequencyHz.value} /> },
          { heading: "Frequency, Hz", numeric: true, cell: ({ frequencyHz }) => formatMeasured(frequencyHz) },
          {
            heading: "Damping ratio ζ",
            numeric: true,
            cell: ({ dampingRatio }) => formatMeasured(dampingRatio),
          },
          {
            heading: withUnit("Amplitude", unit),
            numeric: true,
            cell: ({ amplitude }) => formatNumber(amplitude, 3),
          },
        ]}
      />
    </Card>
  );
}
