import { useState } from "preact/hooks";
import type { ShuntCheck } from "../../../../acquisition/calibration-fit.ts";
import type { Measured } from "../../../../core/measured.ts";
import { formatMeasured, formatNumber } from "../../../../core/number-text.ts";
import { Button, Card, mayControl, Notice, NumberField, post, useRemote } from "../../ui/index.ts";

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
  const [gaugeOhms, setGaugeOhms] = useState<number | undefined>(350);
  const [shuntKilohms, setShuntKilohms] = useState<number | undefined>(100);
  const [open, setOpen] = useState<Measured>();
  const [shunted, setShunted] = useState<Measured>();
  const path = `/benches/${benchId}/calibration`;
  const read = () => post<Measured>(`${path}/reading`, { channel });
  const asked = { channel, gaugeOhms, shuntOhms: shuntKilohms && 1000 * shuntKilohms, open, shunted };
  const isWhole = Object.values(asked).every(Boolean);
  const { data, error } = useRemote(
    isWhole ? (signal) => post<ShuntCheck>(`${path}/shunt`, asked, signal) : undefined,
    asked,
  );
  const readOpen = async () => {
    setOpen(await read());
    setShunted(undefined);
  };
  return (
    <Card title="Shunt check">
      <p class="muted">
        A known resistor across one arm checks the wiring, the excitation and the gain, with no weights.
      </p>
      <div class="fields">
        <NumberField label="Gauge" unit="Ω" min={1} value={gaugeOhms} onChange={setGaugeOhms} />
        <NumberField label="Shunt" unit="kΩ" min={0.001} value={shuntKilohms} onChange={setShuntKilohms} />
      </div>
      <div class="row">
        <Button onClick={readOpen} disabled={!mayControl.value}>
          Read without the shunt
        </Button>
        <Button onClick={async () => setShunted(await read())} disabled={!open}>
          Read with the shunt
        </Button>
        {open && !shunted && <span class="muted">Now connect the shunt.</span>}
      </div>
      {error && <Notice tone="bad">{error}</Notice>}
      {data && <Verdict check={data} />}
    </Card>
  );
}
