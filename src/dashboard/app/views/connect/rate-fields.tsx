import type { DeviceForm } from "../../../../bench/rig-form.ts";
import { formatPercent } from "../../../../core/percent-text.ts";
import { NumberField } from "../../ui/index.ts";
import { hasRate, type ChangeDevice, type DeviceDraft } from "./devices.ts";

interface Props {
  device: DeviceDraft;
  clock: DeviceForm["clock"];
  isAlone: boolean;
  onChange: ChangeDevice;
}

function rateHint({ heard, poll }: DeviceDraft, clock: Props["clock"]): string {
  if (clock) return "It may be left empty, as the lines have their own time.";
  if (poll) return "Leave it empty to time each answer by this computer.";
  if (heard?.identity)
    return heard.identity.capabilities.includes("rate")
      ? "The device is asked for this rate."
      : "The device's rate is fixed.";
  const measured =
    heard?.measuredRateRelativeU &&
    `Measured to about ${formatPercent(heard.measuredRateRelativeU)}, which every frequency will carry. `;
  return `${measured ?? "Every frequency depends on it. "}Type the rate that the firmware sets, if you know it.`;
}

/** A percentage that was typed comes back as it was. */
const rounded = (value: number) => Number(value.toPrecision(12));

export function RateFields({ device, clock, isAlone, onChange }: Props) {
  const { name, heard, poll, rateHz, clockRelativeU } = device;
  const whose = isAlone ? "" : ` of ${name ?? "the first device"}`;
  return (
    <>
      {hasRate(device, clock) && (
        <NumberField
          label={`Sample rate${whose}`}
          unit="Hz"
          value={rateHz}
          onChange={(typed) => onChange({ rateHz: typed, rateIsKnown: true })}
          hint={rateHint(device, clock)}
          disabled={heard?.identity && !heard.identity.capabilities.includes("rate")}
          required={(heard !== undefined || device.wasTimed) && !clock && !poll}
        />
      )}
      {clockRelativeU !== undefined && (
        <NumberField
          label={`Uncertainty of the rate${whose}`}
          unit="%"
          value={rounded(100 * clockRelativeU) || undefined}
          onChange={(percent = 0) => onChange({ clockRelativeU: rounded(percent / 100) })}
          min={0}
          max={100}
          placeholder="0"
          hint="Every frequency carries it. Clear it if it is that of a measured rate which you have replaced."
        />
      )}
    </>
  );
}
