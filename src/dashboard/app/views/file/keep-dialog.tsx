import { useState } from "preact/hooks";
import { localTimeText } from "../../../../core/label-text.ts";
import type { Kept } from "../../../work/dropped-file.ts";
import {
  address,
  Dialog,
  Form,
  identificationDraft,
  IdentificationFields,
  navigate,
  post,
  TextField,
  toast,
  typedIdentification,
  useApi,
} from "../../ui/index.ts";
import { DATED_BY, type FileDate } from "../../../../core/file-origin.ts";
import type { Settings } from "./settings.ts";

const OUTCOMES: Record<Kept["outcome"], string> = {
  imported: "The file is kept as a session.",
  revised: "This file was kept before. These choices are a new revision of that session.",
  "already-here": "This file was kept before, and is not added again.",
};

interface KeepDialogProps {
  settings: Settings;
  /** The view that takes the session once it is kept. */
  then: "sessions" | "compare";
  onClose: () => void;
}

export function KeepDialog({ settings, then, onClose }: KeepDialogProps) {
  const dated = useApi<FileDate>("/files/date", settings).data;
  const [draft, setDraft] = useState(identificationDraft({}));
  const [operator, setOperator] = useState("");
  const [date, setDate] = useState("");
  const keep = async () => {
    const about = { ...typedIdentification(draft), operator: operator.trim() || undefined };
    // A day stands for its noon, which is on that day in UTC too.
    const noon = date ? new Date(`${date}T12:00`).toISOString() : undefined;
    const { session, outcome } = await post<Kept>("/files/keep", { ...settings, ...about, date: noon });
    toast(OUTCOMES[outcome]);
    navigate(then === "compare" ? address([then], { session }) : address([then, session]));
  };
  return (
    <Dialog title="Keep as a session" onClose={onClose}>
      <Form submit={then === "compare" ? "Keep and compare" : "Keep the file"} onSubmit={keep}>
        <p class="muted">The session holds the file itself, and all that you chose here.</p>
        <TextField
          type="date"
          label="Date of the test"
          hint={dated && `If left empty: ${localTimeText(dated.date)}, ${DATED_BY[dated.datedBy]}.`}
          value={date}
          onChange={setDate}
        />
        <TextField label="Operator" value={operator} onChange={setOperator} />
        <IdentificationFields draft={draft} onChange={setDraft} />
      </Form>
    </Dialog>
  );
}
