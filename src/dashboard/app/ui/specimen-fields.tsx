import type { CatalogueNames } from "../../../bench/refitting.ts";
import type { Bearing, Specimen } from "../../../models/specimen.ts";
import { NumberField, SelectField } from "./fields.tsx";

type Film = NonNullable<Bearing["film"]>;

/** A specimen while it is being typed. With no catalogue entry, it is the first choice of the list. */
export interface SpecimenDraft {
  catalogue?: string;
  joints?: number;
  film?: Partial<Film>;
}

/** A film with no thickness is none. */
export function filmOf({ film: { thicknessMm, modulusMPa, poisson } = {} }: SpecimenDraft): Film | undefined {
  if (thicknessMm === undefined || modulusMPa === undefined || poisson === undefined) return undefined;
  return { thicknessMm, modulusMPa, poisson };
}

function FilmFields({ film, onChange }: { film: Partial<Film>; onChange: (film: Partial<Film>) => void }) {
  const field = (name: keyof Film) => ({
    value: film[name],
    onChange: (value: number | undefined) => onChange({ ...film, [name]: value }),
  });
  return (
    <>
      <NumberField label="Film thickness" unit="mm" placeholder="No film" min={0} {...field("thicknessMm")} />
      {film.thicknessMm !== undefined && (
        <>
          <NumberField label="Film modulus" unit="MPa" min={0.001} required {...field("modulusMPa")} />
          <NumberField label="Film Poisson's ratio" min={0} max={0.499} required {...field("poisson")} />
        </>
      )}
    </>
  );
}

interface SpecimenFieldsProps {
  /** The choice that is no catalogue entry. */
  firstChoice: string;
  names: CatalogueNames;
  kind?: Specimen["kind"];
  draft: SpecimenDraft;
  onChange: (draft: SpecimenDraft) => void;
}

export function SpecimenFields({ firstChoice, names, kind, draft, onChange }: SpecimenFieldsProps) {
  const options = [
    { value: "", label: firstChoice },
    ...names.chains.map((value) => ({ value, label: `Chain ${value}` })),
    ...names.bearings.map((value) => ({ value, label: `Bearing ${value}` })),
  ];
  return (
    <>
      <SelectField
        label="Specimen"
        value={draft.catalogue ?? ""}
        options={options}
        onChange={(catalogue) => onChange({ ...draft, catalogue: catalogue || undefined })}
      />
      {kind === "chain" && (
        <NumberField
          label="Joints in the span"
          hint="Count the pins, with the one at each end."
          value={draft.joints}
          onChange={(joints) => onChange({ ...draft, joints })}
          min={3}
          required
        />
      )}
      {kind === "bearing" && (
        <FilmFields film={draft.film ?? {}} onChange={(film) => onChange({ ...draft, film })} />
      )}
    </>
  );
}
