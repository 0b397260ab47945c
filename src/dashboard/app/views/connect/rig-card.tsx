import { useState } from "preact/hooks";
import type { ConnectChoices, ListedRig } from "../../../../bench/connecting.ts";
import type { Rig } from "../../../../rig/rig-schema.ts";
import { cyclesLoad, kindOf } from "../../../../runs/kinds.ts";
import {
  address,
  Button,
  Card,
  CheckField,
  Form,
  kindNamed,
  LimitFields,
  LinkButton,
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
import { calibratedAs, channelsOf, clockOf, isRecorded, mistakeIn, newFormula } from "./columns.ts";
import type { ColumnChoice } from "./columns.ts";
import { deviceFormOf, type DeviceDraft } from "./devices.ts";
import { RateFields } from "./rate-fields.tsx";

interface Props {
  title: string;
  choices: ConnectChoices;
  edited?: ListedRig;
  holdsForce: boolean;
  devices: DeviceDraft[];
  columns: ColumnChoice[];
  changeDevice: (key: number, changes: Partial<DeviceDraft>) => void;
  setColumns: (columns: ColumnChoice[]) => void;
}

function deviceMistake({ devices, columns }: Props): string | undefined {
  const silent = devices.find(
    ({ key, name }) => name && !columns.some((column) => column.device === key && isRecorded(column)),
  );
  if (silent)
    return `Nothing of "${silent.name}" is recorded. Listen to it and choose a channel, or take it off the rig.`;
  const hasNoBaud = devices.some(({ port }) => port.baudRate === undefined);
  return hasNoBaud ? "The baud rate is missing. Type it, or listen to have it found." : undefined;
}

const listed = (channels: { name: string }[]) => channels.map(({ name }) => `"${name}"`).join(" and ");

function CalibrationHint({ inCounts, isEdit }: { inCounts: ColumnChoice[]; isEdit: boolean }) {
  if (inCounts.length > 0) {
    return (
      <Notice tone="caution">
        The device sends {listed(inCounts)} in raw counts. Give the units per count here, or measure them on
        the Calibrate page, which comes next.
      </Notice>
    );
  }
  return (
    <p class="muted">
      {isEdit
        ? "A calibration follows its channel to a new name, and is converted to a new unit. With none, the unit must be the one that the device sends."
        : "Leave the units per count empty if the device already sends that unit, or to measure them later on the Calibrate page."}
    </p>
  );
}

function DroppedCalibrations({ saved, columns }: { saved: Rig; columns: ColumnChoice[] }) {
  const kept = columns.filter(isRecorded).map((column) => calibratedAs(column, columns, saved));
  const dropped = saved.channels.filter((channel) => channel.calibration && !kept.includes(channel));
  if (dropped.length === 0) return null;
  return <Notice tone="caution">Saving discards the calibration of {listed(dropped)}.</Notice>;
}

export function RigCard(props: Props) {
  const { title, choices, edited, holdsForce, devices, columns, changeDevice, setColumns } = props;
  const saved = edited?.rig;
  const [name, setName] = useState(saved?.name ?? "");
  const [draft, setDraft] = useState<SpecimenDraft>({ values: {} });
  const [limits, setLimits] = useState<Rig["limits"]>({});
  const [compliance, setCompliance] = useState(saved?.frame?.complianceUmPerKn);
  const [hasNewDevice, setNewDevice] = useState(false);
  const kind = saved?.specimen ? kindOf(saved.specimen) : kindNamed(draft.catalogue, choices);
  const [{ heard }] = devices;
  const isOtherDevice =
    saved?.deviceId !== undefined &&
    heard?.problem === undefined &&
    heard &&
    heard.identity?.deviceId !== saved.deviceId;
  const inCounts = columns.filter(isRecorded).filter((column) => {
    const sendsCounts = devices.find(({ key }) => key === column.device)?.heard?.identity;
    const isKept = calibratedAs(column, columns, saved);
    return sendsCounts && column.unit && column.unitsPerCount === undefined && !isKept;
  });

  const save = async () => {
    // The ports have forms of their own.
    if (![...document.forms].every((form) => form.reportValidity())) return;
    const mistake = deviceMistake(props) ?? mistakeIn(columns, kind);
    if (mistake) throw new Error(mistake);
    const [first, ...further] = devices.map((device) => deviceFormOf(device, clockOf(columns, device)));
    const rig = {
      ...first,
      name,
      devices: further,
      channels: channelsOf(columns, devices),
      specimen: kind && !saved?.specimen ? mountingOf(kind, draft) : undefined,
      frame: compliance === undefined ? undefined : { ...saved?.frame, complianceUmPerKn: compliance },
      limits,
      hasNewDevice: isOtherDevice && hasNewDevice,
    };
    const path = edited ? address(["connect", "rigs", edited.id]) : "/connect/rigs";
    const { bench } = await post<{ bench: string }>(path, rig);
    toast(
      edited
        ? "Saved in the rig file. A new session has begun."
        : "Saved in the data folder. It starts again with rigscope serve.",
    );
    navigate(address([inCounts.length > 0 ? "calibrate" : "bench", bench]));
  };

  return (
    <Card title={title}>
      <Form
        submit={edited?.isRunning ? "Save and begin a session" : "Save and start"}
        onSubmit={save}
        disabled={!mayControl.value}
        actions={edited && <LinkButton href="/connect">Cancel</LinkButton>}
      >
        {columns.length === 0 ? (
          <p>Every channel is recorded as it comes. Listen to the device to name them.</p>
        ) : (
          <>
            <ChannelTable columns={columns} devices={devices} saved={saved} onChange={setColumns} />
            <Button small onClick={() => setColumns([...columns, newFormula()])}>
              Add a channel by formula
            </Button>
            <CalibrationHint inCounts={inCounts} isEdit={saved !== undefined} />
          </>
        )}
        {saved && <DroppedCalibrations saved={saved} columns={columns} />}
        {isOtherDevice && (
          <Notice tone="caution">
            <p>
              This is not "{saved.deviceId}", the rig's own device, so the rig would refuse it. Another device
              may need calibrating again.
            </p>
            <CheckField
              label="It is this rig's device from now on"
              value={hasNewDevice}
              onChange={setNewDevice}
            />
          </Notice>
        )}
        <div class="fields wide">
          <TextField label="Rig name" value={name} onChange={setName} placeholder="Chain rig 1" required />
          {!saved?.specimen && (
            <SpecimenFields
              firstChoice="None: any free decay"
              names={choices}
              draft={draft}
              onChange={setDraft}
            />
          )}
          {kind && cyclesLoad(kind) && (
            <NumberField
              label="Frame's compliance"
              unit="µm/kN"
              value={compliance}
              onChange={setCompliance}
              min={0}
              placeholder="0"
              hint="The rig's own give, which is taken out of the displacement."
            />
          )}
          {devices.map((device) => (
            <RateFields
              key={device.key}
              device={device}
              clock={clockOf(columns, device)}
              isAlone={devices.length === 1}
              onChange={(changes) => changeDevice(device.key, changes)}
            />
          ))}
          {!saved && (
            <LimitFields
              capabilities={heard?.identity?.capabilities ?? []}
              hasGauge={columns.some(({ use }) => use === "force")}
              limits={limits}
              onChange={setLimits}
            />
          )}
        </div>
        {edited?.isRunning && (
          <p class="muted">
            The present session is closed and kept.
            {holdsForce && " A change of port, rate or clock takes the force off."} The limits
            {saved?.specimen && " and the specimen"} are changed on the{" "}
            <a href={address(["bench", edited.id])}>Bench</a>.
          </p>
        )}
      </Form>
    </Card>
  );
}
