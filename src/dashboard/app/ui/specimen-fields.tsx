import { capitalised } from "../../../core/label-text.ts";
import type { FormField, SpecimenKind } from "../../../kinds/specimen-kind.ts";
import type { CatalogueNames } from "../../../rig/catalogue.ts";
import type { Mounting } from "../../../rig/specimen-schema.ts";
import { kindOf, SPECIMENS, type Specimen } from "../../../runs/kinds.ts";
import { NumberField, SelectField } from "./fields.tsx";

/** A specimen while it is being typed. With no catalogue entry, it is the first choice of the list. */
export interface SpecimenDraft {
  catalogue?: string;
  values: Record<string, number | undefined>;
}

const formOf = (kind?: SpecimenKind) => kind?.settings?.form ?? [];
const nameOf = ({ group, key }: FormField) => (group ? `${group}.${key}` : key);
const firstOfGroup = (field: FormField, form: FormField[]) =>
  form.find(({ group }) => group && group === field.group);

export function draftOf(specimen: Specimen | undefined): SpecimenDraft {
  const settings: Record<string, unknown> = { ...specimen };
  const valueOf = ({ group, key }: FormField) =>
    (group ? (settings[group] as typeof settings | undefined) : settings)?.[key];
  return {
    values: Object.fromEntries(
      formOf(kindOf(specimen)).map((field) => [nameOf(field), valueOf(field) as number]),
    ),
  };
}

/** The draft as settings. An empty field is null, as is a group whose first field is empty. */
export function mountingOf(kind: SpecimenKind, { catalogue, values }: SpecimenDraft): Mounting {
  const form = formOf(kind);
  const settings = form.map((field): [string, unknown] => {
    const first = firstOfGroup(field, form);
    if (!first) return [field.key, values[field.key] ?? null];
    const members = form
      .filter(({ group }) => group === field.group)
      .map((member) => [member.key, values[nameOf(member)]]);
    return [field.group ?? "", values[nameOf(first)] === undefined ? null : Object.fromEntries(members)];
  });
  return { catalogue, ...Object.fromEntries(settings) };
}

const namesOf = ({ settings }: SpecimenKind, names: CatalogueNames) =>
  (settings && names[settings.catalogue]) ?? [];

export const kindNamed = (name: string | undefined, names: CatalogueNames) =>
  SPECIMENS.find((kind) => name !== undefined && namesOf(kind, names).includes(name));

interface SpecimenFieldsProps {
  /** The choice that is no catalogue entry. */
  firstChoice: string;
  names: CatalogueNames;
  /** With one given, only its entries are offered. */
  only?: SpecimenKind;
  draft: SpecimenDraft;
  onChange: (draft: SpecimenDraft) => void;
}

export function SpecimenFields({ firstChoice, names, only, draft, onChange }: SpecimenFieldsProps) {
  const entries = (only ? [only] : SPECIMENS).flatMap((kind) =>
    namesOf(kind, names).map((value) => ({ value, label: `${capitalised(kind.id)} ${value}` })),
  );
  return (
    <>
      <SelectField
        label="Specimen"
        value={draft.catalogue ?? ""}
        options={[{ value: "", label: firstChoice }, ...entries]}
        onChange={(catalogue) => onChange({ ...draft, catalogue: catalogue || undefined })}
      />
      <MountingFields kind={only ?? kindNamed(draft.catalogue, names)} {...{ draft, onChange }} />
    </>
  );
}

type MountingFieldsProps = Pick<SpecimenFieldsProps, "draft" | "onChange"> & { kind?: SpecimenKind };

export function MountingFields({ kind, draft, onChange }: MountingFieldsProps) {
  const form = formOf(kind);
  return (
    <>
      {form.map((field) => {
        const { key, group, ...shown } = field;
        const first = firstOfGroup(field, form);
        if (first && first !== field && draft.values[nameOf(first)] === undefined) return null;
        return (
          <NumberField
            key={nameOf(field)}
            {...shown}
            required={field.placeholder === undefined}
            value={draft.values[nameOf(field)]}
            onChange={(value) => onChange({ ...draft, values: { ...draft.values, [nameOf(field)]: value } })}
          />
        );
      })}
    </>
  );
}
