import type { ConnectChoices } from "../../../../bench/connecting.ts";
import type { BinaryFormat } from "../../../../rig/binary-schema.ts";
import { Button, NumberField, SelectField, Table, TextField, type Column } from "../../ui/index.ts";

type Field = BinaryFormat["fields"][number];

interface Props {
  frame: BinaryFormat;
  choices: ConnectChoices["frames"];
  onChange: (frame: BinaryFormat) => void;
}

export const NEW_FRAME: BinaryFormat = { sync: "", fields: [{ name: "ch1", type: "int16le" }] };

function FieldTable({ frame, choices, onChange }: Props) {
  const { fields } = frame;
  const cell = <Key extends keyof Field>(index: number, what: string, key: Key) => ({
    label: `${what} of field ${index + 1}`,
    hideLabel: true,
    onChange: (value: Field[Key]) =>
      onChange({
        ...frame,
        fields: fields.with(index, { ...fields[index], [key]: value === "" ? undefined : value }),
      }),
  });
  const columns: Column<Field>[] = [
    { heading: "Field", cell: (_, index) => index + 1 },
    {
      heading: "Name",
      cell: ({ name = "" }, index) => (
        <TextField {...cell(index, "Name", "name")} value={name} placeholder="Skipped" />
      ),
    },
    {
      heading: "Type (le: low byte first)",
      cell: ({ type }, index) => (
        <SelectField {...cell(index, "Type", "type")} value={type} options={choices.fieldTypes} />
      ),
    },
    {
      heading: "Times",
      cell: ({ scale }, index) => (
        <NumberField {...cell(index, "Factor", "scale")} value={scale} placeholder="1" />
      ),
    },
    {
      heading: "Unit",
      cell: ({ unit = "" }, index) => <TextField {...cell(index, "Unit", "unit")} value={unit} />,
    },
    {
      heading: "Remove",
      cell: (_, index) => (
        <Button
          small
          label={`Remove field ${index + 1}`}
          disabled={fields.length === 1}
          onClick={() => onChange({ ...frame, fields: fields.toSpliced(index, 1) })}
        >
          Remove
        </Button>
      ),
    },
  ];
  const added = { name: `ch${fields.length + 1}`, type: fields[fields.length - 1].type };
  return (
    <>
      <Table label="Fields of a frame" columns={columns} rows={fields} />
      <Button small onClick={() => onChange({ ...frame, fields: [...fields, added] })}>
        Add a field
      </Button>
    </>
  );
}

export function FrameFields(props: Props) {
  const { frame, choices, onChange } = props;
  const { checksum } = frame;
  return (
    <div class="stack connect-rows">
      <div class="fields wide">
        <TextField
          label="Sync bytes"
          value={frame.sync}
          onChange={(sync) => onChange({ ...frame, sync })}
          hint="They begin each frame. In hexadecimal, such as AA 55."
          required
        />
        <TextField
          label="End bytes"
          value={frame.end ?? ""}
          onChange={(end) => onChange({ ...frame, end: end || undefined })}
          placeholder="None"
        />
      </div>
      <FieldTable {...props} />
      <div class="fields wide">
        <SelectField
          label="Checksum"
          value={checksum?.type ?? "none"}
          options={["none", ...choices.checksumTypes] as const}
          onChange={(type) =>
            onChange({
              ...frame,
              checksum: type === "none" ? undefined : { from: "fields", byteOrder: "le", ...checksum, type },
            })
          }
        />
        {checksum && (
          <>
            <SelectField
              label="It covers"
              value={checksum.from}
              options={[
                { value: "fields", label: "The fields" },
                { value: "sync", label: "The sync bytes and the fields" },
              ]}
              onChange={(from) => onChange({ ...frame, checksum: { ...checksum, from } })}
            />
            <SelectField
              label="Its byte order"
              value={checksum.byteOrder}
              options={[
                { value: "le", label: "Low byte first" },
                { value: "be", label: "High byte first" },
              ]}
              onChange={(byteOrder) => onChange({ ...frame, checksum: { ...checksum, byteOrder } })}
            />
          </>
        )}
      </div>
    </div>
  );
}
