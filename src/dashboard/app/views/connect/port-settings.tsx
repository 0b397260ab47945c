import type { ConnectChoices } from "../../../../bench/connecting.ts";
import { Badge, CheckField, NumberField, SelectField, TextField } from "../../ui/index.ts";
import { framingText, type ChangeDevice, type DeviceDraft } from "./devices.ts";
import { FrameFields, NEW_FRAME } from "./frame-fields.tsx";

interface Props {
  device: DeviceDraft;
  onChange: ChangeDevice;
}

const FORMS = [
  { value: "lines", label: "Lines of text" },
  { value: "decimal-point", label: "Lines, with decimal points" },
  { value: "decimal-comma", label: "Lines, with decimal commas" },
  { value: "hexadecimal", label: "Lines, in hexadecimal" },
  { value: "binary", label: "Binary frames" },
] as const;

const USUAL_POLL_MS = 100;
const ESCAPES: Record<string, string> = { "\r": "\\r", "\n": "\\n", "\t": "\\t" };

/** A rig file may hold the control characters themselves, which a field cannot show. */
const escaped = (command = "") =>
  command.replace(
    /\p{Cc}/gu,
    (control) => ESCAPES[control] ?? `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );

function LineFields({ device: { port }, onChange }: Props) {
  const change = (changes: DeviceDraft["port"]) => onChange({ port: { ...port, ...changes } });
  return (
    <div class="fields">
      <SelectField
        label="Data bits"
        value={String(port.dataBits ?? 8)}
        options={["8", "7", "6", "5"]}
        onChange={(bits) => change({ dataBits: Number(bits) as typeof port.dataBits })}
      />
      <SelectField
        label="Parity"
        value={port.parity ?? "none"}
        options={["none", "even", "odd"] as const}
        onChange={(parity) => change({ parity })}
      />
      <SelectField
        label="Stop bits"
        value={String(port.stopBits ?? 1)}
        options={["1", "2"]}
        onChange={(bits) => change({ stopBits: Number(bits) as typeof port.stopBits })}
      />
      {(["dtr", "rts"] as const).map((line) => (
        <SelectField
          key={line}
          label={line.toUpperCase()}
          value={port[line] === false ? "off" : "on"}
          options={["on", "off"]}
          onChange={(state) => change({ [line]: state === "on" })}
        />
      ))}
    </div>
  );
}

function CommandFields({ device: { poll, start, binary }, onChange }: Props) {
  // The polling sets the pace, so a rate from before no longer holds.
  const setPoll = (next: typeof poll) => onChange({ poll: next, rateHz: undefined, rateIsKnown: false });
  return (
    <>
      <div class="fields wide">
        <TextField
          label="Start command"
          value={escaped(start)}
          onChange={(typed) => onChange({ start: typed || undefined })}
          placeholder="None"
          hint={"Sent each time that it is connected, such as C\\r\\n"}
        />
        <TextField
          label="Poll command"
          value={escaped(poll?.send)}
          onChange={(send) => setPoll(send ? { everyMs: USUAL_POLL_MS, ...poll, send } : undefined)}
          placeholder="None"
          hint={"For an instrument that speaks only when asked, such as Q\\r\\n"}
        />
        {poll && (
          <NumberField
            label="Ask every"
            unit="ms"
            value={poll.everyMs}
            onChange={(everyMs) => setPoll({ ...poll, everyMs })}
            min={5}
            required
          />
        )}
      </div>
      {poll || start ? (
        <p class="muted">
          {
            "Nothing else is written to it, not even a line end: type \\r or \\n for one, and \\x1B for any other byte."
          }
        </p>
      ) : (
        !binary && (
          <CheckField
            label="Write nothing to it. Otherwise it is asked whether it speaks the rigscope protocol."
            value={start === ""}
            onChange={(isTicked) => onChange({ start: isTicked ? "" : undefined })}
          />
        )
      )}
    </>
  );
}

function unusualSettings({ port, poll, start, binary, numbers }: DeviceDraft): string[] {
  const settings = [
    framingText(port) !== "8N1" && framingText(port),
    port.dtr === false && "DTR off",
    port.rts === false && "RTS off",
    start && `started with ${escaped(start)}`,
    poll && `polled with ${escaped(poll.send)}`,
    start === "" && !poll && "nothing is written",
    binary ? "binary frames" : numbers?.replace("-", " "),
  ];
  return settings.flatMap((setting) => setting || []);
}

export function PortSettings(props: Props & Pick<ConnectChoices, "frames">) {
  const { device, frames, onChange } = props;
  return (
    // A field that holds back its form must be seen.
    <details class="connect-fold" onInvalidCapture={({ currentTarget }) => (currentTarget.open = true)}>
      <summary>
        Parity, commands and binary frames{" "}
        {unusualSettings(device).map((setting) => (
          <Badge key={setting} tone="info">
            {setting}
          </Badge>
        ))}
      </summary>
      <div class="stack">
        <LineFields {...props} />
        <CommandFields {...props} />
        <div class="fields wide">
          <SelectField
            label="It sends"
            value={device.binary ? "binary" : (device.numbers ?? "lines")}
            options={FORMS}
            onChange={(form) =>
              onChange({
                binary: form === "binary" ? NEW_FRAME : undefined,
                numbers: form === "binary" || form === "lines" ? undefined : form,
              })
            }
          />
        </div>
        {device.binary && (
          <FrameFields frame={device.binary} choices={frames} onChange={(binary) => onChange({ binary })} />
        )}
      </div>
    </details>
  );
}
