import { Fragment } from "preact";
import { useState } from "preact/hooks";
import type { PortSurvey } from "../../../../acquisition/doctor/survey-port.ts";
import type { ConnectChoices, ListedRig } from "../../../../bench/connecting.ts";
import type { Rig } from "../../../../rig/rig-schema.ts";
import { Button, lab, post } from "../../ui/index.ts";
import { columnsOf, withHeard } from "./columns.ts";
import { deviceDraftOf, devicesIn, settledBy, speechOf, type DeviceDraft } from "./devices.ts";
import { LinesCard } from "./lines-card.tsx";
import { PortCard } from "./port-card.tsx";
import { RigCard } from "./rig-card.tsx";

interface Props {
  choices: ConnectChoices;
  edited?: ListedRig;
  refresh: () => void;
}

/** All that the form shows of a saved rig, but for its calibrations. */
export function shownOf(rig: Rig): string {
  const columns = columnsOf(rig).map((column) => ({ ...column, key: 0 }));
  return JSON.stringify([rig.name, rig.frame, devicesIn(rig).map(deviceDraftOf), columns]);
}

/** The one form that makes a rig and edits one. */
export function RigEditor({ choices, edited, refresh }: Props) {
  const [devices, setDevices] = useState((): DeviceDraft[] =>
    edited ? devicesIn(edited.rig).map(deviceDraftOf) : [{ key: 0, port: {} }],
  );
  const [columns, setColumns] = useState(() => (edited ? columnsOf(edited.rig) : []));
  const [listening, setListening] = useState<number[]>([]);
  const changeDevice = (key: number, changes: Partial<DeviceDraft>) =>
    setDevices((all) => all.map((device) => (device.key === key ? { ...device, ...changes } : device)));

  const listen = async (before: DeviceDraft, changes?: Partial<DeviceDraft>) => {
    const device = { ...before, ...changes, heard: undefined };
    const { key, port } = device;
    changeDevice(key, device);
    setListening((keys) => [...keys, key]);
    try {
      const heard = await post<PortSurvey>("/connect/listen", {
        ...port,
        ...speechOf(device),
        rig: edited?.id,
      });
      changeDevice(key, settledBy(heard, device));
      setColumns((all) => withHeard(all, key, heard));
    } finally {
      setListening((keys) => keys.filter((other) => other !== key));
    }
  };
  const add = () => {
    const key = devices[devices.length - 1].key + 1;
    setDevices([...devices, { key, name: String.fromCharCode("A".charCodeAt(0) + key), port: {} }]);
  };
  const remove = (key: number) => {
    setDevices(devices.filter((device) => device.key !== key));
    setColumns(columns.filter(({ device }) => device !== key));
  };

  const step = (number: number, words: string) => (edited ? words : `${number}. ${words}`);
  const bench = lab.value?.benches.find(({ id }) => id === edited?.id);
  const holdsForce = bench?.status.capabilities.some((able) => able === "set" || able === "ramp") ?? false;
  const savedPaths = bench ? devicesIn(bench.rig).map(({ port }) => port.path) : [];
  const caution = `Only needed if the device has changed. It pauses the recording${holdsForce ? ", and takes the force off" : ""}.`;
  const isUnderWay = edited !== undefined || columns.length > 0;
  return (
    <div class="stack">
      {devices.map((device) => {
        const { key, name, port, heard } = device;
        const others = devices.filter((other) => other !== device);
        return (
          <Fragment key={key}>
            <PortCard
              title={key === 0 ? step(1, "Choose the port") : `The port of device "${name}"`}
              device={device}
              choices={choices}
              running={bench?.rig.name}
              caution={bench && port.path === savedPaths[key] ? caution : undefined}
              taken={others.map((other) => other.port.path)}
              isListening={listening.includes(key)}
              listen={() => listen(device)}
              refresh={refresh}
              onChange={(changes) => changeDevice(key, changes)}
              onRemove={key === 0 ? undefined : () => remove(key)}
            />
            {heard && (
              <LinesCard
                title={key === 0 ? step(2, "See what it sends") : `What device "${name}" sends`}
                device={device}
                heard={heard}
                listen={(changes) => listen(device, changes)}
              />
            )}
          </Fragment>
        );
      })}
      {isUnderWay && (
        <>
          <div class="row">
            <Button onClick={add}>Add another device</Button>
            <span class="muted">For a gauge or an amplifier on a port of its own.</span>
          </div>
          <RigCard
            title={step(3, "Describe the rig")}
            {...{ choices, edited, holdsForce, devices, columns, changeDevice, setColumns }}
          />
        </>
      )}
    </div>
  );
}
