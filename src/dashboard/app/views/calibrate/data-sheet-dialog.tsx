import { useState } from "preact/hooks";
import type { BridgeCalibration } from "../../../../acquisition/calibration.ts";
import type { Measured } from "../../../../core/measured.ts";
import type { RigChannel } from "../../../../rig/rig-schema.ts";
import {
  Button,
  Dialog,
  Form,
  NumberField,
  post,
  saveToRig,
  Segmented,
  SelectField,
  TextField,
  tidied,
} from "../../ui/index.ts";

const KINDS = [
  { value: "linear", label: "Linear sensor" },
  { value: "bridge", label: "Strain-gauge bridge" },
];
const BRIDGES: { value: BridgeCalibration["bridge"]; label: string }[] = [
  { value: "full", label: "Full, four active gauges" },
  { value: "full-poisson", label: "Full, two of them across the strain" },
  { value: "half", label: "Half, two active gauges" },
  { value: "half-poisson", label: "Half, one of them across the strain" },
  { value: "quarter", label: "Quarter" },
];

type Bridge = Partial<BridgeCalibration> & Pick<BridgeCalibration, "bridge">;

interface BridgeFieldsProps {
  value: Bridge;
  onChange: (value: Bridge) => void;
  readsForce: boolean;
}

function BridgeFields({ value, onChange, readsForce }: BridgeFieldsProps) {
  const bound = (
    name: "gaugeFactor" | "excitationV" | "gain" | "voltsPerCount" | "poisson" | "newtonsPerStrain",
  ) => ({
    value: value[name],
    onChange: (typed: number | undefined) => onChange({ ...value, [name]: typed }),
  });
  return (
    <>
      <SelectField
        label="Bridge"
        options={BRIDGES}
        value={value.bridge}
        onChange={(bridge) => onChange({ ...value, bridge })}
      />
      <div class="fields">
        <NumberField label="Gauge factor" required {...bound("gaugeFactor")} />
        <NumberField label="Excitation" unit="V" required {...bound("excitationV")} />
        <NumberField label="Amplifier's gain" required {...bound("gain")} />
        <NumberField label="Converter's step" unit="V/count" required {...bound("voltsPerCount")} />
        {value.bridge.endsWith("poisson") && (
          <NumberField label="Poisson's ratio" placeholder="0.3" {...bound("poisson")} />
        )}
        {readsForce && (
          <NumberField label="E·A of the gauged part" unit="N" required {...bound("newtonsPerStrain")} />
        )}
      </div>
    </>
  );
}

interface DataSheetDialogProps {
  benchId: string;
  channel: Pick<RigChannel, "name"> & Partial<RigChannel>;
  /** The one in use, in counts, be it a tare. */
  zero?: number;
  onClose: () => void;
}

/** A calibration from stated figures, where there are no references to read. It starts from the one in use. */
export function DataSheetDialog({ benchId, channel, zero: zeroInUse, onClose }: DataSheetDialogProps) {
  const { name, role, calibration: old } = channel;
  const [type, setType] = useState<string>(old?.type ?? "linear");
  const [unit, setUnit] = useState(channel.unit ?? "");
  const [unitsPerCount, setUnitsPerCount] = useState(old?.type === "linear" ? old.unitsPerCount : undefined);
  const [bridge, setBridge] = useState<Bridge>(old?.type === "bridge" ? old : { bridge: "full" });
  const [percent, setPercent] = useState<number | undefined>(
    old?.relativeU || old?.date ? tidied(100 * old.relativeU, 4) : 1,
  );
  const [zero, setZero] = useState(zeroInUse && tidied(zeroInUse, 8));
  const path = `/benches/${benchId}/calibration`;
  const readZero = async () =>
    setZero(tidied((await post<Measured>(`${path}/reading`, { channel: name })).value, 8));
  const save = async () => {
    await saveToRig(`${path}/data-sheet`, {
      channel: name,
      figures: { ...bridge, unitsPerCount, type },
      relativeU: (percent ?? 0) / 100,
      zero,
      unit: unit.trim() || undefined,
    });
    onClose();
  };
  return (
    <Dialog title={`Data sheet of ${name}`} onClose={onClose}>
      <Form
        submit="Save these figures"
        onSubmit={save}
        actions={<Button onClick={readZero}>Read the zero now</Button>}
      >
        {role !== "displacement" && (
          <Segmented label="Kind" value={type} options={KINDS} onChange={setType} />
        )}
        {type === "bridge" && (
          <BridgeFields
            value={bridge}
            onChange={setBridge}
            readsForce={role === "force" || role === "excitation"}
          />
        )}
        <div class="fields">
          {type === "linear" && (
            <>
              <NumberField
                label="Units per count"
                value={unitsPerCount}
                onChange={setUnitsPerCount}
                required
              />
              <TextField label="Unit" value={unit} onChange={setUnit} placeholder="N, kgf, mm, µm" required />
            </>
          )}
          <NumberField
            label="Standard uncertainty"
            unit="%"
            min={0}
            max={100}
            value={percent}
            onChange={setPercent}
            required
          />
          <NumberField
            label="Zero"
            unit="counts"
            hint="What it reads with no load"
            value={zero}
            onChange={setZero}
          />
        </div>
      </Form>
    </Dialog>
  );
}
