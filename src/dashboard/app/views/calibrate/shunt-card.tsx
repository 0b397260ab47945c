import type { ShuntCheck } from "../../../../acquisition/calibration-fit.ts";
import type { Measured } from "../../../../core/measured.ts";
import { formatMeasured, formatNumber } from "../../../../core/number-text.ts";
import { Button, Card, mayControl, Notice, NumberField, post, useRemote } from "../../ui/index.ts";
import { keptState } from "./kept-state.ts";

interface Draft {
  gaugeOhms?: number;
  shuntKilohms?: number;
  open?: Measured;
  shunted?: Measured;
}

function Verdict({ check }: { check: ShuntCheck }) {
  const { passed, measuredCounts, expectedCounts, deviation } = check;
  return (
    <Notice tone={passed ? "good" : "bad"}>
      <strong>{passed ? "The bridge is sound." : "The bridge does not read as its calibration says."}</strong>{" "}
      The shunt moved it by {formatMeasured(measuredCounts)} counts, {Math.abs(100 * deviation).toFixed(2)} %
      from the expected {formatNumber(expectedCounts, 5)}.
      {!passed && " Check the resistor, the excitation and the gain."}
    </Notice>
  );
}

export function ShuntCard({ benchId, channel }: { benchId: string; channel: string }) {
  const [{ gaugeOhms, shuntKilohms, open, shunted }, change] = keptState<Draft>(["shunt", benchId, channel], {
    gaugeOhms: 350,
    shuntKilohms: 100,
  });
  const path = `/benches/${benchId}/calibration`;
  const read = () => post<Measured>(`${path}/reading`, { channel });
  const asked = { channel, gaugeOhms, shuntOhms: shuntKilohms && 1000 * shuntKilohms, open, shunted };
  const isWhole = Object.values(asked).every(Boolean);
  const { data, error } = useRemote(
    isWhole ? (signal) => post<ShuntCheck>(`${path}/shunt`, asked, signal) : undefined,
    asked,
  );
  const readOpen = async () => change({ open: await read(), shunted: undefined });
  return (
    <Card title="Shunt check">
      <p class="muted">
        A known resistor across one arm checks the wiring, the excitation and the gain, with no weights.
      </p>
      <div class="fields">
        <NumberField
          label="Gauge"
          unit="Ω"
          min={1}
          value={gaugeOhms}
          onChange={(gaugeOhms) => change({ gaugeOhms })}
        />
        <NumberField
          label="Shunt"
          unit="kΩ"
          min={0.001}
          value={shuntKilohms}
          onChange={(shuntKilohms) => change({ shuntKilohms })}
        />
      </div>
      <div class="row">
        <Button onClick={readOpen} disabled={!mayControl.value}>
          Read without the shunt
        </Button>
        <Button onClick={async () => change({ shunted: await read() })} disabled={!open}>
          Read with the shunt
        </Button>
        {open && !shunted && <span class="muted">Now connect the shunt.</span>}
      </div>
      {error && <Notice tone="bad">{error}</Notice>}
      {data && <Verdict check={data} />}
    </Card>
  );
}
