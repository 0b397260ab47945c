import type { SpecimenKind } from "../../../kinds/specimen-kind.ts";
import type { CatalogueNames } from "../../../rig/catalogue.ts";
import type { Specimen } from "../../../runs/kinds.ts";
import { NumberField } from "./fields.tsx";
import { draftOf, kindNamed, MountingFields, mountingOf, type SpecimenDraft } from "./specimen-fields.tsx";

/** A specimen of the catalogue as a view's address holds it. The catalogue does not know how it was mounted. */
export type ChosenSpecimen = Partial<Record<"specimen" | "mounting" | "frame", string>>;

function draftIn({ mounting = "{}" }: ChosenSpecimen, kind: SpecimenKind): SpecimenDraft {
  try {
    return draftOf({ ...JSON.parse(mounting), kind: kind.id } as Specimen);
  } catch {
    return { values: {} };
  }
}

/** An empty field leaves the catalogue's value, but an empty group says that there is none. */
function mountingText(kind: SpecimenKind, draft: SpecimenDraft): string {
  const isGroup = (key: string) => kind.settings?.form.some(({ group }) => group === key);
  const given = Object.entries(mountingOf(kind, draft)).filter(
    ([key, value]) => value !== null || isGroup(key),
  );
  return JSON.stringify(Object.fromEntries(given));
}

/** Another entry on the same mounting, as far as that applies to it. */
export function withEntry(
  chosen: ChosenSpecimen,
  specimen: string | undefined,
  names: CatalogueNames,
): ChosenSpecimen {
  const kind = kindNamed(specimen, names);
  return {
    specimen,
    mounting: kind && mountingText(kind, draftIn(chosen, kind)),
    frame: kind?.units && chosen.frame,
  };
}

/** The label of a field that the specimen still needs. */
export function missingField(chosen: ChosenSpecimen, names: CatalogueNames): string | undefined {
  const kind = kindNamed(chosen.specimen, names);
  return kind?.settings?.form.find(
    ({ group, key, placeholder }) =>
      !group && !placeholder && draftIn(chosen, kind).values[key] === undefined,
  )?.label;
}

interface Props {
  chosen: ChosenSpecimen;
  names: CatalogueNames;
  onChange: (changes: ChosenSpecimen) => void;
}

/** Asks for the span, the film and the frame. */
export function MountingChoice({ chosen, names, onChange }: Props) {
  const kind = kindNamed(chosen.specimen, names);
  if (!kind) return null;
  return (
    <>
      <MountingFields
        kind={kind}
        draft={draftIn(chosen, kind)}
        onChange={(draft) => onChange({ mounting: mountingText(kind, draft) })}
      />
      {kind.units && (
        <NumberField
          label="Frame's compliance"
          unit="µm/kN"
          min={0}
          hint="The rig's own give; 0 if it is rigid."
          value={chosen.frame === undefined ? undefined : Number(chosen.frame)}
          onChange={(frame) => onChange({ frame: frame?.toString() })}
        />
      )}
    </>
  );
}
