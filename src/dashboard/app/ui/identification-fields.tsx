import type { Identification } from "../../../core/identification.ts";
import { Button } from "./buttons.tsx";
import { TextField } from "./fields.tsx";

/** An identification while it is being typed. */
export interface IdentificationDraft {
  serial: string;
  factors: [name: string, value: string][];
}

export const identificationDraft = ({ serial = "", factors = {} }: Identification): IdentificationDraft => ({
  serial,
  factors: Object.entries(factors),
});

/** A row that is left empty is dropped. One that is half filled, or named twice, throws. */
export function typedIdentification({ serial, factors }: IdentificationDraft): Identification {
  const rows = factors.map((row) => row.map((text) => text.trim())).filter((row) => row.join("") !== "");
  for (const [index, [name, value]] of rows.entries()) {
    if (!name || !value)
      throw new Error(`Give the factor "${name || value}" both a name and a value, or remove it.`);
    if (rows.findIndex(([other]) => other === name) < index)
      throw new Error(`The factor "${name}" is given twice.`);
  }
  const named = Object.fromEntries(rows.map(([name, value]) => [name, value]));
  return { serial: serial.trim() || undefined, factors: rows.length > 0 ? named : undefined };
}

interface Props {
  draft: IdentificationDraft;
  onChange: (draft: IdentificationDraft) => void;
}

export function IdentificationFields({ draft, onChange }: Props) {
  const { serial, factors } = draft;
  const setFactors = (changed: IdentificationDraft["factors"]) => onChange({ serial, factors: changed });
  return (
    <>
      <TextField
        label="Serial number"
        hint="Tells this part from others of its type."
        value={serial}
        onChange={(typed) => onChange({ serial: typed, factors })}
      />
      {factors.map(([name, value], index) => (
        <div key={index} class="factor-row">
          <TextField
            label={`Factor ${index + 1}`}
            placeholder="lubricant"
            value={name}
            onChange={(typed) => setFactors(factors.with(index, [typed, value]))}
          />
          <TextField
            label={`Value ${index + 1}`}
            placeholder="oil"
            value={value}
            onChange={(typed) => setFactors(factors.with(index, [name, typed]))}
          />
          <Button small onClick={() => setFactors(factors.toSpliced(index, 1))}>
            Remove
          </Button>
        </div>
      ))}
      <div class="row">
        <Button small onClick={() => setFactors([...factors, ["", ""]])}>
          Add a factor
        </Button>
        <small class="muted">A lubricant, hours run or a temperature, to group a study by.</small>
      </div>
    </>
  );
}
