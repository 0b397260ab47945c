import type { Example } from "../../../../gearbox/examples.ts";
import { Button, Card, FileDrop, saveFile, SelectField, TextField } from "../../ui/index.ts";

interface DescriptionCardProps {
  text: string;
  examples: Example[];
  /** The example that is shown, while it is unchanged. */
  example?: string;
  hasOwn: boolean;
  /** With no name, the user's own description is wanted again. */
  onExample: (name: string | undefined) => void;
  onText: (text: string) => void;
}

/** Choosing, opening, saving and editing the whole description. */
export function DescriptionCard({
  text,
  examples,
  example,
  hasOwn,
  onExample,
  onText,
}: DescriptionCardProps) {
  const own = hasOwn ? [{ value: "", label: "Your own" }] : [];
  const save = (
    <Button small onClick={() => saveFile("gearbox.yaml", new Blob([text]))}>
      Save as a file
    </Button>
  );
  return (
    <Card title="Description" actions={save}>
      <SelectField
        label="Start from"
        value={example ?? ""}
        options={[...own, ...examples.map(({ name, title }) => ({ value: name, label: title }))]}
        onChange={(name) => onExample(name || undefined)}
      />
      <details class="gearbox-text">
        <summary>Open a file, or edit every setting</summary>
        <div class="stack">
          <FileDrop
            label="Drop a description here"
            accept=".yaml,.yml"
            onFiles={async ([file]) => onText(await file.text())}
          />
          <TextField label="The description as YAML" rows={20} value={text} onChange={onText} />
        </div>
      </details>
    </Card>
  );
}
