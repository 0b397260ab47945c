import type { Capability } from "../../../../firmware-protocol/messages.ts";
import type { Rig } from "../../../rig/rig-schema.ts";
import { NumberField } from "./fields.tsx";

interface LimitFieldsProps {
  capabilities: Capability[];
  hasGauge: boolean;
  limits: Rig["limits"];
  onChange: (limits: Rig["limits"]) => void;
}

/** Only those that this rig can keep to. */
export function LimitFields({ capabilities, hasGauge, limits, onChange }: LimitFieldsProps) {
  const field = (name: keyof Rig["limits"]) => ({
    placeholder: "No limit",
    min: 0.001,
    value: limits[name],
    onChange: (limit: number | undefined) => onChange({ ...limits, [name]: limit }),
  });
  return (
    <>
      {(hasGauge || capabilities.includes("set") || capabilities.includes("ramp")) && (
        <NumberField
          label="Force limit"
          unit="N"
          hint="A greater set-point is refused, and an overload stops the rig."
          {...field("forceN")}
        />
      )}
      {capabilities.includes("pluck") && (
        <NumberField
          label="Amplitude limit"
          unit="mm"
          hint="A greater pluck is refused."
          {...field("amplitudeMm")}
        />
      )}
    </>
  );
}
