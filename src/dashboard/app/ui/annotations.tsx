import { useEffect, useMemo, useState } from "preact/hooks";
import type { Identification } from "../../../core/identification.ts";
import { localTimeText } from "../../../core/label-text.ts";
import type { SessionNotes } from "../../../results/archive/session-notes.ts";
import type { Annotation } from "../../../storage/session-types.ts";
import { get, post, useRemote } from "../state/api.ts";
import { Button } from "./buttons.tsx";
import { Dialog } from "./dialog.tsx";
import { CheckField, TextField } from "./fields.tsx";
import { Form } from "./form.tsx";
import { identificationDraft, IdentificationFields, typedIdentification } from "./identification-fields.tsx";
import { Notice } from "./surfaces.tsx";

/** Another browser may be annotating the same session. */
const REFRESH_MS = 5000;
const COMMON_REASONS = ["Rig was knocked", "Poor release", "Sensor slipped", "Wrong setting"];

export interface Annotations {
  session: string;
  notes: SessionNotes["notes"];
  corrections: NonNullable<SessionNotes["corrections"]>;
  /** The reason for each excluded run. It stays the same object until it changes. */
  excluded: Map<number, string>;
  add: (annotation: Annotation) => Promise<void>;
}

export function useAnnotations(session: string, revision?: number): Annotations {
  const key = JSON.stringify([session, revision]);
  const load = async (signal: AbortSignal) => ({
    key,
    ...(await get<SessionNotes>("/annotations", { session, revision }, signal)),
  });
  const { data, reload } = useRemote(load, key);
  // A failed refresh must not bring excluded runs back into the figures.
  const known = useMemo<{ last?: SessionNotes }>(() => ({}), [key]);
  useEffect(() => {
    const timer = setInterval(reload, REFRESH_MS);
    return () => clearInterval(timer);
  }, []);
  // The last session's answer stays until this one's has come.
  if (data?.key === key) known.last = data;
  return {
    session,
    notes: known.last?.notes ?? [],
    corrections: known.last?.corrections ?? [],
    excluded: useMemo(() => new Map(known.last?.excluded), [JSON.stringify(known.last?.excluded)]),
    add: (annotation) => post("/annotations", { session, annotation }).then(reload),
  };
}

interface DialogProps {
  annotations: Annotations;
  onClose: () => void;
}

/** What is typed belongs to the session that was shown when the dialog opened, though a plan may begin another. */
function useOpenedSession(annotations: Annotations) {
  const [{ session, add }] = useState(annotations);
  const notice = session !== annotations.session && (
    <Notice>A new session has begun. This goes to the earlier one, {session}.</Notice>
  );
  return { add, notice };
}

/** With `run`, the note may be tied to that run. */
export function NoteDialog({ annotations, run, onClose }: DialogProps & { run?: number }) {
  const [text, setText] = useState("");
  const [isAboutRun, setIsAboutRun] = useState(true);
  const { add, notice } = useOpenedSession(annotations);
  const save = () => add({ kind: "note", text, run: isAboutRun ? run : undefined }).then(onClose);
  return (
    <Dialog title="Add a note" onClose={onClose}>
      <Form submit="Save the note" onSubmit={save}>
        <TextField label="Note" value={text} onChange={setText} required />
        {run !== undefined && (
          <CheckField label={`It is about run ${run}`} value={isAboutRun} onChange={setIsAboutRun} />
        )}
        {notice}
      </Form>
    </Dialog>
  );
}

export function ExcludeDialog({ annotations, run, onClose }: DialogProps & { run: number }) {
  const [reason, setReason] = useState("");
  const { add, notice } = useOpenedSession(annotations);
  const save = () => add({ kind: "exclude", run, reason }).then(onClose);
  const hint = "The run stays on disk, and is left out of charts, means and comparisons.";
  return (
    <Dialog title={`Exclude run ${run}`} onClose={onClose}>
      <Form submit="Exclude the run" onSubmit={save}>
        <TextField label="Reason" hint={hint} value={reason} onChange={setReason} required />
        <div class="row">
          {COMMON_REASONS.map((common) => (
            <Button key={common} small onClick={() => setReason(common)}>
              {common}
            </Button>
          ))}
        </div>
        {notice}
      </Form>
    </Dialog>
  );
}

/** `recorded` is what the session began with. */
export function IdentifyDialog({
  annotations,
  recorded,
  onClose,
}: DialogProps & { recorded: Identification }) {
  const [draft, setDraft] = useState(identificationDraft(annotations.corrections.at(-1) ?? recorded));
  const [reason, setReason] = useState("");
  const { add, notice } = useOpenedSession(annotations);
  const save = () =>
    add({ kind: "identify", ...typedIdentification(draft), reason: reason.trim() || undefined }).then(
      onClose,
    );
  const hint = "It applies to all the runs of this session. What stood before is kept on record.";
  return (
    <Dialog title="Serial number and factors" onClose={onClose}>
      <Form submit="Save" onSubmit={save}>
        <IdentificationFields draft={draft} onChange={setDraft} />
        <TextField label="Reason" hint={hint} value={reason} onChange={setReason} />
        {notice}
      </Form>
    </Dialog>
  );
}

/** The newest first. */
export function NoteList({ notes }: Pick<Annotations, "notes">) {
  if (notes.length === 0) return <p class="muted">No notes yet.</p>;
  return (
    <>
      {notes.toReversed().map(({ at, run, text }) => (
        <p key={at}>
          <span class="muted">
            {localTimeText(at)}
            {run !== undefined && `, run ${run}`}:
          </span>{" "}
          {text}
        </p>
      ))}
    </>
  );
}
