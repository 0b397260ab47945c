import { useState } from "preact/hooks";
import type { ListedRig } from "../../../../bench/connecting.ts";
import {
  address,
  Badge,
  Button,
  Card,
  Dialog,
  Form,
  LinkButton,
  mayControl,
  post,
  Table,
  toast,
} from "../../ui/index.ts";
import type { Column } from "../../ui/index.ts";
import { devicesIn } from "./devices.ts";

function RemoveDialog({ listed, onClose }: { listed: ListedRig; onClose: () => void }) {
  const { id, rig, isRunning, isSaved } = listed;
  const remove = async () => {
    const { warning } = await post<{ warning?: string }>(address(["connect", "rigs", id, "remove"]));
    toast(warning ?? `"${rig.name}" is removed.`, warning ? "bad" : "good");
    onClose();
  };
  return (
    <Dialog title={`Remove "${rig.name}"?`} onClose={onClose}>
      <Form submit="Remove the rig" onSubmit={remove} actions={<Button onClick={onClose}>Keep it</Button>}>
        <p>
          {isRunning && "It stops recording, and a rig that takes commands takes the force off. "}
          Its sessions are kept.
        </p>
        <p>
          {isSaved
            ? "Its rig file, with the calibration, moves to rigs/removed in the data folder."
            : "Its rig file was named on the command line, and stays as it is. The rig is back when rigscope is started with that file again."}
        </p>
      </Form>
    </Dialog>
  );
}

export function RigsCard({ rigs, refresh }: { rigs: ListedRig[]; refresh: () => void }) {
  const [removing, setRemoving] = useState<string>();
  const listed = rigs.find(({ id }) => id === removing);
  const columns: Column<ListedRig>[] = [
    {
      heading: "Rig",
      cell: ({ id, rig, isRunning }) =>
        isRunning ? (
          <a href={address(["bench", id])}>{rig.name}</a>
        ) : (
          <>
            {rig.name} <Badge>Not started</Badge>
          </>
        ),
    },
    {
      heading: "Port",
      cell: ({ rig }) =>
        devicesIn(rig)
          .map(({ port }) => port.path ?? "USB")
          .join(", "),
    },
    { heading: "Channels", cell: ({ rig }) => rig.channels.map(({ name }) => name).join(", ") || "All" },
    {
      heading: "Change",
      cell: ({ id, rig }) => (
        <div class="row">
          <LinkButton small href={address(["connect", id])} label={`Edit ${rig.name}`}>
            Edit
          </LinkButton>
          <Button
            small
            label={`Remove ${rig.name}`}
            disabled={!mayControl.value}
            onClick={() => setRemoving(id)}
          >
            Remove
          </Button>
        </div>
      ),
    },
  ];
  const close = () => {
    setRemoving(undefined);
    refresh();
  };
  return (
    <Card title="Your rigs">
      <Table label="Your rigs" columns={columns} rows={rigs} rowKey={({ id }) => id} />
      {listed && <RemoveDialog listed={listed} onClose={close} />}
    </Card>
  );
}
