import type { MeasuredLag } from "../../../../bench/lag-cycle.ts";
import { formatMeasured, formatNumber } from "../../../../core/number-text.ts";
import type { RigChannel } from "../../../../rig/rig-schema.ts";
import { cyclesLoad, specimenKind } from "../../../../runs/kinds.ts";
import type { BenchSummary } from "../../../shared/messages.ts";
import {
  Button,
  Card,
  Form,
  mayControl,
  NumberField,
  post,
  Readout,
  Readouts,
  saveToRig,
} from "../../ui/index.ts";
import { keptState } from "./kept-state.ts";

interface Draft {
  forceN?: number;
  seconds?: number;
  found?: MeasuredLag;
}

/** A hand needs longer than an actuator. */
const USUAL_CYCLE_S = { driven: 4, byHand: 15 };

function DelayReadout({ name, delayMs, delayUMs }: RigChannel) {
  if (delayMs === undefined) return <Readout label={`Delay of ${name}`} value="Not stated" />;
  const value = delayUMs ? formatMeasured({ value: delayMs, u: delayUMs }) : formatNumber(delayMs);
  return <Readout label={`Delay of ${name}`} value={value} unit="ms" />;
}

/** Shown for a rig that cycles a load. */
export function LagCard({ bench: { id, rig, status } }: { bench: BenchSummary }) {
  const isDriven = status.capabilities.includes("ramp");
  const [{ forceN, seconds, found }, change] = keptState<Draft>(["lag", id], {
    forceN: rig.limits.forceN && rig.limits.forceN / 2,
    seconds: isDriven ? USUAL_CYCLE_S.driven : USUAL_CYCLE_S.byHand,
  });
  const pair = rig.channels.filter(({ role }) => role === "force" || role === "displacement");
  if (pair.length < 2 || !cyclesLoad(specimenKind(rig.kind))) return null;

  const measure = async () => {
    change({ found: undefined });
    const cycle = { forceN: isDriven ? forceN : undefined, seconds };
    change({ found: await post<MeasuredLag>(`/benches/${id}/calibration/lag`, cycle) });
  };
  const save = async () => {
    await saveToRig(`/benches/${id}/calibration/delays`, { delays: found?.delays });
    change({ found: undefined });
  };
  return (
    <Card title="Lag between force and displacement">
      <p class="muted">
        A converter's filter makes its channel late, which passes for stiffness and loss. Mount a solid blank
        in place of the specimen: it loses nothing, so its loop shows the lag alone.
        {!isDriven && " Press the button, then load and unload it smoothly within the time given."}
      </p>
      <Readouts>
        {pair.map((channel) => (
          <DelayReadout key={channel.name} {...channel} />
        ))}
        {found && (
          <Readout
            label="Measured lag"
            value={{ ...found.lagMs, value: Math.abs(found.lagMs.value) }}
            unit="ms"
            note={`${found.delays[0].name} is the later`}
          />
        )}
      </Readouts>
      <Form
        submit="Measure the lag"
        onSubmit={measure}
        disabled={!mayControl.value}
        actions={
          found && (
            <Button onClick={save} disabled={!mayControl.value}>
              Save this lag
            </Button>
          )
        }
      >
        <div class="fields">
          {isDriven && (
            <NumberField
              label="Greatest load"
              unit="N"
              min={0}
              value={forceN}
              onChange={(forceN) => change({ forceN })}
              required
            />
          )}
          <NumberField
            label="Length of the cycle"
            unit="s"
            min={1}
            max={45}
            value={seconds}
            onChange={(seconds) => change({ seconds })}
            required
          />
        </div>
      </Form>
    </Card>
  );
}
