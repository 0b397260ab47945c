import type { ConnectChoices } from "../../../../bench/connecting.ts";
import { Card, Empty, get, lab, Loaded, Page, useRemote, type View, type ViewProps } from "../../ui/index.ts";
import "./connect.css";
import { RigEditor, shownOf } from "./rig-editor.tsx";
import { RigsCard } from "./rigs-card.tsx";

function Editing({ id, choices, refresh }: { id: string; choices: ConnectChoices; refresh: () => void }) {
  const renamed = lab.value?.benches.find(({ formerIds }) => formerIds.includes(id));
  const named = (wanted?: string) => choices.rigs.find((listed) => listed.id === wanted);
  const edited = named(id) ?? named(renamed?.id);
  // The form begins again when the rig is edited elsewhere, so that saving it cannot undo that.
  if (edited) return <RigEditor key={shownOf(edited.rig)} {...{ choices, edited, refresh }} />;
  return (
    <Card>
      <Empty title="There is no such rig">
        It may have been removed. See <a href="/connect">the rigs that there are</a>.
      </Empty>
    </Card>
  );
}

function Connect({ parts }: ViewProps) {
  const id = parts.at(0);
  const rigs = lab.value?.benches.map(({ rig }) => rig);
  const remote = useRemote((signal) => get<ConnectChoices>("/connect/choices", {}, signal), rigs);
  const refresh = remote.reload;
  return (
    <Page
      title={id === undefined ? "Connect a rig" : "Edit a rig"}
      lead={
        id === undefined
          ? "Plug the rig in, listen to its port, and say what each channel measures."
          : "It keeps its calibration, its sessions and all else that its rig file says."
      }
    >
      <Loaded of={remote} loading="Looking for serial ports…">
        {(choices) =>
          id === undefined ? (
            <>
              {choices.rigs.length > 0 && <RigsCard rigs={choices.rigs} refresh={refresh} />}
              <RigEditor key="new" choices={choices} refresh={refresh} />
            </>
          ) : (
            <Editing {...{ id, choices, refresh }} />
          )
        }
      </Loaded>
    </Page>
  );
}

export const view: View = { path: "connect", title: "Connect a rig", order: 8, component: Connect };
