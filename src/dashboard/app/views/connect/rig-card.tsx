import { useState } from "preact/hooks";
import type { ConnectChoices } from "../../../../bench/connecting.ts";
import type { RigForm } from "../../../../bench/rig-form.ts";
import { formatNumber } from "../../../../core/number-text.ts";
import { formatPercent } from "../../../../core/percent-text.ts";
import type { Rig } from "../../../../rig/rig-schema.ts";
import {
  address,
  Card,
  Form,
  kindNamed,
  LimitFields,
  mayControl,
  mountingOf,
  navigate,
  Notice,
  NumberField,
  post,
  SpecimenFields,
  TextField,
  toast,
  type SpecimenDraft,
} from "../../ui/index.ts";
import { ChannelTable } from "./channel-table.tsx";
import { channelsAndClock, mistakeIn, suggestedColumns, usesFor } from "./columns.ts";
import type { Heard } from "./port-card.tsx";

function rateHint({ identity, measuredRateRelativeU }: Heard): string {
  if (identity)
    return identity.capabilities.includes("rate")
      ? "The device is asked for this rate."
      : "The device's rate is fixed.";
  const measured =
    measuredRateRelativeU &&
    `Measured to about ${formatPercent(measuredRateRelativeU)}, which every frequency will carry. `;
  return `${measured ?? "Every frequency depends on it. "}Type the rate that the firmware sets, if you know it.`;
}

export function RigCard({ heard, choices }: { heard: Heard; choices: ConnectChoices }) {
  const { identity, measuredRateHz, path, baudRate } = heard;
  const [name, setName] = useState("");
  const [columns, setColumns] = useState(() => suggestedColumns(heard));
  const [rateHz, setRateHz] = useState(
    identity?.rateHz ?? (measuredRateHz && Number(formatNumber(measuredRateHz, 3))),
  );
  const [rateIsKnown, setRateIsKnown] = useState(false);
  const [draft, setDraft] = useState<SpecimenDraft>({ values: {} });
  const [limits, setLimits] = useState<Rig["limits"]>({});
  const kind = kindNamed(draft.catalogue, choices);
  const { channels, clock } = channelsAndClock(columns);
  const needsCalibration =
    identity !== undefined && channels.some(({ unit, unitsPerCount }) => unit && unitsPerCount === undefined);

  const save = async () => {
    const mistake = mistakeIn(columns, kind);
    if (mistake) throw new Error(mistake);
    const specimen = kind && (mountingOf(kind, draft) as RigForm["specimen"]);
    const rig: RigForm = {
      devices: [],
      name,
      port: { path, baudRate },
      rateHz: clock ? undefined : rateHz,
      rateIsKnown,
      clock,
      specimen,
      channels,
    };
    const { bench } = await post<{ bench: string }>("/connect/rigs", { ...rig, limits });
    toast("Saved in the data folder. It starts again with rigscope serve.");
    navigate(address([needsCalibration ? "calibrate" : "bench", bench]));
  };

  return (
    <Card title="3. Describe the rig">
      <Form submit="Save and start" onSubmit={save} disabled={!mayControl.value}>
        <ChannelTable columns={columns} uses={usesFor(heard)} onChange={setColumns} />
        {needsCalibration ? (
          <Notice tone="caution">
            The device sends raw counts. Give the units per count here, or measure them on the Calibrate page,
            which comes next.
          </Notice>
        ) : (
          <p class="muted">
            Leave the units per count empty if the device already sends that unit, or to measure them later on
            the Calibrate page.
          </p>
        )}
        <div class="fields wide">
          <TextField label="Rig name" value={name} onChange={setName} placeholder="Chain rig 1" required />
          <SpecimenFields
            firstChoice="None: any free decay"
            names={choices}
            draft={draft}
            onChange={setDraft}
          />
          {!clock && (
            <NumberField
              label="Sample rate"
              unit="Hz"
              value={rateHz}
              onChange={(typed) => {
                setRateHz(typed);
                setRateIsKnown(true);
              }}
              hint={rateHint(heard)}
              disabled={identity && !identity.capabilities.includes("rate")}
              required
            />
          )}
          <LimitFields
            capabilities={identity?.capabilities ?? []}
            hasGauge={channels.some(({ role }) => role === "force")}
            limits={limits}
            onChange={setLimits}
          />
        </div>
      </Form>
    </Card>
  );
}
