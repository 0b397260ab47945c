import { useState } from "preact/hooks";
import type { Refit } from "../../../../bench/refitting.ts";
import { replacing, type Identification } from "../../../../core/identification.ts";
import type { CatalogueNames } from "../../../../rig/catalogue.ts";
import { kindOf } from "../../../../runs/kinds.ts";
import type { BenchSummary } from "../../../shared/messages.ts";
import {
  Button,
  CheckField,
  Dialog,
  draftOf,
  Form,
  identificationDraft,
  IdentificationFields,
  LimitFields,
  Loaded,
  mayControl,
  mountingOf,
  saveToRig,
  setQuery,
  SpecimenFields,
  typedIdentification,
  useApi,
} from "../../ui/index.ts";

interface RefitProps {
  bench: BenchSummary;
  identification: Identification;
}

interface RefitFormProps extends RefitProps {
  names: CatalogueNames;
  onSaved: () => void;
}

function RefitForm({ bench: { id, rig, status }, identification, names, onSaved }: RefitFormProps) {
  const { specimen } = rig;
  const [limits, setLimits] = useState(rig.limits);
  const [keep, setKeep] = useState<Refit["keep"]>();
  const [draft, setDraft] = useState(draftOf(specimen));
  const [part, setPart] = useState(identificationDraft(identification));
  const choose = (chosen: typeof draft) => {
    // Another type is another part.
    if (chosen.catalogue !== draft.catalogue) setPart({ ...part, serial: "" });
    setDraft(chosen);
  };
  const { force } = kindOf(specimen).words;
  const unloading = status.capabilities.includes("set")
    ? `the rig takes the ${force} off`
    : `take the ${force} off by hand`;
  const save = async () => {
    const refit: Refit = { specimen: specimen && mountingOf(kindOf(specimen), draft), limits, keep };
    await saveToRig(`/benches/${id}/refit`, {
      ...refit,
      ...replacing(identification, typedIdentification(part)),
    });
    setQuery({ run: undefined });
    onSaved();
  };
  return (
    <Form submit="Save and begin a session" onSubmit={save}>
      {specimen && (
        <SpecimenFields
          firstChoice={`As now: ${specimen.name}`}
          names={names}
          only={kindOf(specimen)}
          draft={draft}
          onChange={choose}
        />
      )}
      {specimen && <IdentificationFields draft={part} onChange={setPart} />}
      <LimitFields
        capabilities={status.capabilities}
        hasGauge={rig.channels.some(({ role }) => role === "force")}
        limits={limits}
        onChange={setLimits}
      />
      <CheckField
        label="Keep only the samples around runs, to save disk space"
        value={(keep ?? rig.keep) === "runs"}
        onChange={(isTicked) => setKeep(isTicked ? "runs" : "everything")}
      />
      <p class="muted">
        The present session is closed and kept.
        {specimen && ` For another specimen ${unloading}. Then mount it, tare and arm.`}
      </p>
    </Form>
  );
}

function RefitDialog({ title, onClose, ...props }: RefitProps & { title: string; onClose: () => void }) {
  const catalogue = useApi<CatalogueNames>("/catalogue");
  return (
    <Dialog title={title} onClose={onClose}>
      <Loaded of={catalogue}>{(names) => <RefitForm {...props} names={names} onSaved={onClose} />}</Loaded>
    </Dialog>
  );
}

export function RefitButton(props: RefitProps) {
  const [isOpen, setOpen] = useState(false);
  const { rig, status } = props.bench;
  const title = rig.specimen ? "Specimen and limits" : "Limits";
  const planRuns = status.plan !== undefined && !status.plan.outcome;
  const canHaveLimits =
    rig.channels.some(({ role }) => role === "force") ||
    status.capabilities.some((capability) => ["set", "ramp", "pluck"].includes(capability));
  if (!rig.specimen && !canHaveLimits) return null;
  return (
    <>
      <Button disabled={!mayControl.value || planRuns} onClick={() => setOpen(true)}>
        {title}
      </Button>
      {isOpen && <RefitDialog {...props} title={title} onClose={() => setOpen(false)} />}
    </>
  );
}
