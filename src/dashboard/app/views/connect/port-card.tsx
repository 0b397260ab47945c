import { useState } from "preact/hooks";
import type { PortSurvey } from "../../../../acquisition/doctor/survey-port.ts";
import type { ConnectChoices } from "../../../../bench/connecting.ts";
import {
  Button,
  Card,
  Form,
  Loading,
  mayControl,
  NumberField,
  post,
  SelectField,
  TextField,
} from "../../ui/index.ts";

export type Heard = PortSurvey & { path: string };

interface Props {
  ports: ConnectChoices["ports"];
  refresh: () => void;
  onHeard: (heard: Heard | undefined) => void;
}

const OTHER = "";

export function PortCard({ ports, refresh, onHeard }: Props) {
  const [picked, setPicked] = useState<string>();
  const [typed, setTyped] = useState("");
  const [baudRate, setBaudRate] = useState<number>();
  const [listening, setListening] = useState(false);
  const options = ports.map(({ path, description, usedBy }) => ({
    value: path,
    label: [path, description, usedBy && `in use by ${usedBy}`].filter(Boolean).join(" · "),
  }));
  const likeliest = ports.find(({ usedBy }) => usedBy === undefined)?.path ?? OTHER;
  const choice =
    picked === OTHER || ports.some(({ path }) => path === picked) ? (picked ?? OTHER) : likeliest;

  const listen = async () => {
    const path = choice === OTHER ? typed.trim() : choice;
    onHeard(undefined);
    setListening(true);
    try {
      onHeard({ ...(await post<PortSurvey>("/connect/listen", { path, baudRate })), path });
    } finally {
      setListening(false);
    }
  };

  return (
    <Card title="1. Choose the port">
      <Form
        submit="Listen"
        onSubmit={listen}
        disabled={!mayControl.value}
        actions={<Button onClick={refresh}>Refresh the list</Button>}
      >
        <div class="fields wide">
          <SelectField
            label="Port"
            value={choice}
            options={[...options, { value: OTHER, label: "Another port…" }]}
            onChange={setPicked}
            hint={
              ports.some(({ usb }) => usb)
                ? undefined
                : "No USB device is plugged in. Plug the rig in, then refresh."
            }
          />
          {choice === OTHER && (
            <TextField
              label="Path"
              value={typed}
              onChange={setTyped}
              placeholder="COM3 or /dev/ttyACM0"
              required
            />
          )}
          <NumberField
            label="Baud rate"
            value={baudRate}
            onChange={setBaudRate}
            min={50}
            placeholder="Automatic"
            hint="Leave it empty to have it found."
          />
        </div>
        {listening && (
          <Loading>Listening, and trying the usual baud rates. This takes a few seconds.</Loading>
        )}
      </Form>
    </Card>
  );
}
