import { useState } from "preact/hooks";
import { capitalised } from "../../../../core/label-text.ts";
import { cyclesLoad, specimenKind } from "../../../../runs/kinds.ts";
import type { BenchCommand } from "../../../routes/benches.ts";
import type { BenchSummary } from "../../../shared/messages.ts";
import { stopBench } from "../../state/connection.ts";
import { Button, command, lab, mayControl, NumberField, toast } from "../../ui/index.ts";
import { attempt } from "../../ui/toast.tsx";

interface SettingProps {
  label: string;
  unit: string;
  max?: number;
  placeholder?: string;
  /** Without it, an empty field leaves the choice to the rig. */
  required?: boolean;
  action: string;
  shortcut?: string;
  primary?: boolean;
  disabled: boolean;
  onApply: (value: number | undefined) => Promise<void>;
}

/** A number and the button that applies it. Afterwards the keys are free for shortcuts again. */
function Setting({ action, shortcut, primary, disabled, onApply, ...field }: SettingProps) {
  const [value, setValue] = useState<number>();
  const [form, setForm] = useState<HTMLFormElement | null>(null);
  const apply = async () => {
    if (disabled || !form?.reportValidity()) return;
    form.querySelector("input")?.blur();
    await onApply(value);
  };
  return (
    <form
      ref={setForm}
      class="bench-setting"
      onSubmit={(event) => {
        event.preventDefault();
        void attempt(apply);
      }}
    >
      <NumberField {...field} min={0} value={value} onChange={setValue} disabled={!mayControl.value} />
      <Button kind={primary ? "primary" : "plain"} shortcut={shortcut} disabled={disabled} onClick={apply}>
        {action}
      </Button>
    </form>
  );
}

/** Only what this rig can do is offered. */
export function Controls({ bench: { id, rig, status } }: { bench: BenchSummary }) {
  const send = (order: BenchCommand) => command(id, order);
  const can = (capability: (typeof status.capabilities)[number]) => status.capabilities.includes(capability);
  const isPlanRunning = status.plan !== undefined && status.plan.outcome === undefined;
  const isOutOfReach = !mayControl.value || status.link.kind !== "streaming";
  const disabled = isOutOfReach || isPlanRunning;
  const stop = async () => {
    if (await stopBench(id, (trouble) => toast(trouble, "bad"))) toast(`${rig.name} is stopped.`);
  };
  const kind = specimenKind(rig.kind);
  const isLoaded = cyclesLoad(kind);
  const isArmed = status.trigger !== "disarmed";
  const force = { unit: "N", max: rig.limits.forceN, required: true, disabled };
  return (
    <div class="bench-controls">
      {(can("set") || kind.settings) && (
        <Setting
          {...force}
          label={`${isLoaded ? `Held ${kind.words.force}` : capitalised(kind.words.force)}${can("set") ? "" : " set by hand"}`}
          placeholder={status.setPointN === undefined ? undefined : `now ${status.setPointN}`}
          action={can("set") ? "Set" : "Record"}
          onApply={(forceN = 0) => send({ kind: "set", forceN })}
        />
      )}
      {can("ramp") && (
        <Setting
          {...force}
          label="Greatest load"
          action="Load cycle"
          shortcut="l"
          primary
          onApply={(forceN = 0) => send({ kind: "ramp", forceN })}
        />
      )}
      {can("pluck") && !isLoaded && (
        <Setting
          label="Amplitude"
          unit="mm"
          max={rig.limits.amplitudeMm}
          placeholder="automatic"
          action={kind.words.excite}
          shortcut="p"
          primary
          disabled={disabled}
          onApply={(amplitudeMm) => send({ kind: "pluck", amplitudeMm })}
        />
      )}
      <div class="bench-buttons">
        <Button
          shortcut="a"
          disabled={!mayControl.value || isPlanRunning}
          onClick={() => send({ kind: "arm", armed: !isArmed })}
        >
          {isArmed ? "Disarm" : "Arm"}
        </Button>
        <Button
          shortcut="t"
          disabled={status.plan?.prompt?.confirm ? isOutOfReach : disabled}
          onClick={() => send({ kind: "tare" }).then(() => toast("The present position is now zero."))}
        >
          Tare
        </Button>
        {can("pluck") && isLoaded && (
          <Button shortcut="p" disabled={disabled} onClick={() => send({ kind: "pluck" })}>
            {kind.words.excite}
          </Button>
        )}
        {(lab.value?.benches.length ?? 0) > 1 && (
          <Button kind="danger" disabled={!mayControl.value} onClick={stop}>
            Stop this rig
          </Button>
        )}
      </div>
    </div>
  );
}
