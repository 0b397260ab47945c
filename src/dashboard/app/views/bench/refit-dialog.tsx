import { useState } from "preact/hooks";
import type { CatalogueNames, Refit } from "../../../../bench/refitting.ts";
import type { BenchSummary } from "../../../shared/messages.ts";
import {
  Button,
  Dialog,
  filmOf,
  Form,
  LimitFields,
  Loaded,
  mayControl,
  saveToRig,
  setQuery,
  SpecimenFields,
  useApi,
  type SpecimenDraft,
} from "../../ui/index.ts";

interface RefitFormProps {
  bench: BenchSummary;
  names: CatalogueNames;
  onSaved: () => void;
}

function RefitForm({ bench: { id, rig, status }, names, onSaved }: RefitFormProps) {
  const { specimen } = rig;
  const [limits, setLimits] = useState(rig.limits);
  const [draft, setDraft] = useState<SpecimenDraft>(
    specimen?.kind === "chain" ? { joints: specimen.joints } : { film: specimen?.film },
  );
  const save = async () => {
    const mounting = specimen?.kind === "chain" ? { joints: draft.joints } : { film: filmOf(draft) ?? null };
    const refit: Refit = { specimen: specimen && { catalogue: draft.catalogue, ...mounting }, limits };
    await saveToRig(`/benches/${id}/refit`, refit);
    setQuery({ run: undefined });
    onSaved();
  };
  return (
    <Form submit="Save and begin a session" onSubmit={save}>
      {specimen && (
        <SpecimenFields
          firstChoice={`As now: ${specimen.name}`}
          names={specimen.kind === "chain" ? { ...names, bearings: [] } : { ...names, chains: [] }}
          kind={specimen.kind}
          draft={draft}
          onChange={setDraft}
        />
      )}
      <LimitFields
        capabilities={status.capabilities}
        hasGauge={rig.channels.some(({ role }) => role === "force")}
        limits={limits}
        onChange={setLimits}
      />
      <p class="muted">
        The present session is closed and kept.
        {specimen && " Another specimen begins disarmed: mount it, tare, then arm."}
      </p>
    </Form>
  );
}

function RefitDialog({ bench, title, onClose }: { bench: BenchSummary; title: string; onClose: () => void }) {
  const catalogue = useApi<CatalogueNames>("/catalogue");
  return (
    <Dialog title={title} onClose={onClose}>
      <Loaded of={catalogue}>{(names) => <RefitForm bench={bench} names={names} onSaved={onClose} />}</Loaded>
    </Dialog>
  );
}

export function RefitButton({ bench }: { bench: BenchSummary }) {
  const [isOpen, setOpen] = useState(false);
  const { rig, status } = bench;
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
      {isOpen && <RefitDialog bench={bench} title={title} onClose={() => setOpen(false)} />}
    </>
  );
}
