import { useEffect, useState } from "preact/hooks";
import type { ConnectChoices } from "../../../../bench/connecting.ts";
import {
  Button,
  Card,
  Form,
  Loading,
  mayControl,
  NumberField,
  SelectField,
  TextField,
} from "../../ui/index.ts";
import type { ChangeDevice, DeviceDraft } from "./devices.ts";
import { PortSettings } from "./port-settings.tsx";

interface Props {
  title: string;
  device: DeviceDraft;
  choices: ConnectChoices;
  /** The name of the rig that is being edited, if it is running. */
  running?: string;
  /** What listening to it costs. */
  caution?: string;
  /** The paths of the rig's other devices. */
  taken: (string | undefined)[];
  isListening: boolean;
  listen: () => Promise<void>;
  refresh: () => void;
  onChange: ChangeDevice;
  onRemove?: () => void;
}

const OTHER = "";

function PortChoice({ device: { port }, choices: { ports }, running, taken, onChange }: Props) {
  const [isTyped, setTyped] = useState(false);
  const setPath = (path?: string) => onChange({ port: { ...port, path }, heard: undefined });
  const likeliest = ports.find(({ path, usedBy }) => usedBy === undefined && !taken.includes(path))?.path;
  const isOpen = !isTyped && port.path === undefined && !("usb" in port);
  useEffect(() => void (isOpen && likeliest && setPath(likeliest)), [isOpen, likeliest]);
  const choice = (!isTyped && ports.find(({ path }) => path === port.path)?.path) || OTHER;
  const options = ports.map(({ path, description, usedBy }) => ({
    value: path,
    label: [path, description, usedBy && usedBy !== running && `in use by ${usedBy}`]
      .filter(Boolean)
      .join(" · "),
  }));
  return (
    <>
      <SelectField
        label="Port"
        value={choice}
        options={[...options, { value: OTHER, label: "Another port…" }]}
        onChange={(path) => {
          setTyped(path === OTHER);
          if (path !== choice) setPath(path || undefined);
        }}
        hint={
          ports.some(({ usb }) => usb)
            ? undefined
            : "No USB device is plugged in. Plug the rig in, then refresh."
        }
      />
      {choice === OTHER && (
        <TextField
          label="Path"
          value={port.path ?? ""}
          onChange={(path) => {
            setTyped(true);
            setPath(path || undefined);
          }}
          placeholder={"usb" in port ? "Wherever its USB adapter is" : "COM3 or /dev/ttyACM0"}
          required={!("usb" in port)}
        />
      )}
    </>
  );
}

export function PortCard(props: Props) {
  const { title, device, choices, caution, isListening, listen, refresh, onChange, onRemove } = props;
  const remove = onRemove && (
    <Button small onClick={onRemove}>
      Take this device off the rig
    </Button>
  );
  return (
    <Card title={title} actions={remove}>
      <Form
        submit="Listen"
        onSubmit={listen}
        disabled={!mayControl.value}
        actions={
          <>
            <Button onClick={refresh}>Refresh the list</Button>
            {caution && <span class="muted">{caution}</span>}
          </>
        }
      >
        <div class="fields wide">
          {device.name !== undefined && (
            <TextField
              label="Device name"
              value={device.name}
              onChange={(name) => onChange({ name })}
              required
            />
          )}
          <PortChoice {...props} />
          <NumberField
            label="Baud rate"
            value={device.port.baudRate}
            onChange={(baudRate) => onChange({ port: { ...device.port, baudRate } })}
            min={50}
            placeholder="Automatic"
            hint="Leave it empty to have it found by listening."
          />
        </div>
        <PortSettings device={device} frames={choices.frames} onChange={onChange} />
        {isListening && (
          <Loading>Listening, and trying the usual baud rates. This takes a few seconds.</Loading>
        )}
      </Form>
    </Card>
  );
}
