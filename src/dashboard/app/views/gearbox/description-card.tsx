import { useState } from "preact/hooks";
import type { Example } from "../../../../gearbox/examples.ts";
import { MAX_DESCRIPTION_LENGTH } from "../../../shared/gearbox-fields.ts";
import { Button, Card, FileDrop, Form, Notice, saveFile, SelectField, TextField } from "../../ui/index.ts";
import { cannotKeep, deleteOwn, ownLabel, ownTexts } from "./own-description.ts";

interface DescriptionCardProps {
  text: string;
  examples: Example[];
  /** An example's name, or the number of one of the user's own. */
  shown: string | number;
  onChoose: (choice: string | number) => void;
  /** Takes the text of a file. */
  onOpen: (text: string) => void;
  onText: (text: string) => void;
}

async function textOf(file: File): Promise<string> {
  // A character takes at most four bytes.
  const text = await file.slice(0, 4 * MAX_DESCRIPTION_LENGTH + 4).text();
  if (text.length <= MAX_DESCRIPTION_LENGTH) return text;
  throw new Error(`${file.name} is too long to be a gearbox's description. Check that it is the right file.`);
}

function Deletion({ number }: { number: number }) {
  const [isAsking, setAsking] = useState(false);
  if (!isAsking) {
    return (
      <div class="row">
        <Button small onClick={() => setAsking(true)}>
          Delete “{ownLabel(number)}”
        </Button>
      </div>
    );
  }
  const keep = <Button onClick={() => setAsking(false)}>Keep it</Button>;
  return (
    <Form submit="Delete it" onSubmit={() => deleteOwn(number)} actions={keep}>
      <Notice tone="caution">Unless you have saved it as a file, this browser holds the only copy.</Notice>
    </Form>
  );
}

/** Choosing, opening, saving and editing the whole description. */
export function DescriptionCard({ text, examples, shown, onChoose, onOpen, onText }: DescriptionCardProps) {
  const numbers = [...ownTexts.value.keys()].sort((a, b) => a - b);
  const own = numbers.map((number) => ({ value: String(number), label: ownLabel(number) }));
  const isOwn = typeof shown === "number";
  const save = (
    <Button small onClick={() => saveFile("gearbox.yaml", new Blob([text]))}>
      Save as a file
    </Button>
  );
  return (
    <Card title="Description" actions={save}>
      <SelectField
        label="Start from"
        value={String(shown)}
        options={[...own, ...examples.map(({ name, title }) => ({ value: name, label: title }))]}
        hint={isOwn ? undefined : "A change makes a copy of your own, beside any that you have."}
        onChange={(value) => onChoose(numbers.find((number) => String(number) === value) ?? value)}
      />
      {isOwn && cannotKeep.value && (
        <Notice tone="caution">This browser cannot keep your description. Save it as a file.</Notice>
      )}
      {isOwn && <Deletion key={shown} number={shown} />}
      <details class="gearbox-text">
        <summary>Open a file, or edit every setting</summary>
        <div class="stack">
          <FileDrop
            label="Drop a description here"
            accept=".yaml,.yml"
            onFiles={async ([file]) => onOpen(await textOf(file))}
          />
          <TextField label="The description as YAML" rows={20} value={text} onChange={onText} />
        </div>
      </details>
    </Card>
  );
}
