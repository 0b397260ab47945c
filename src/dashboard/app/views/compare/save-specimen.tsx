import { useState } from "preact/hooks";
import { Button, Dialog, Form, mayControl, post, TextField, toast } from "../../ui/index.ts";
import type { Selection } from "./selection.ts";

/** A button, and the dialog that saves a comparison's fitted values in the lab's catalogue. */
export function SaveSpecimen({ selection, comparison }: { selection: Selection; comparison: number }) {
  const [name, setName] = useState<string>();
  const save = async () => {
    const saved = await post<{ name: string; origin: string }>("/compare/specimens", {
      ...selection,
      comparison,
      name,
    });
    setName(undefined);
    toast(`Saved "${saved.name}" in the catalogue. ${saved.origin}`);
  };
  return (
    <>
      <Button small disabled={!mayControl.value} onClick={() => setName("")}>
        Save as a specimen
      </Button>
      {name !== undefined && (
        <Dialog title="Save as a specimen" onClose={() => setName(undefined)}>
          <Form submit="Save" onSubmit={save}>
            <p class="muted">
              The fitted values go into the catalogue in the data folder, where a rig can name them.
            </p>
            <TextField label="Name" required value={name} onChange={setName} />
          </Form>
        </Dialog>
      )}
    </>
  );
}
