import { useState } from "preact/hooks";
import type { ConnectChoices } from "../../../../bench/connecting.ts";
import { Loaded, Page, useApi, type View } from "../../ui/index.ts";
import "./connect.css";
import { LinesCard } from "./lines-card.tsx";
import { PortCard, type Heard } from "./port-card.tsx";
import { RigCard } from "./rig-card.tsx";

function Connect() {
  const remote = useApi<ConnectChoices>("/connect/choices");
  const [heard, setHeard] = useState<Heard>();
  return (
    <Page
      title="Connect a rig"
      lead="Plug the rig in, listen to its port, and say what each channel measures."
    >
      <Loaded of={remote} loading="Looking for serial ports…">
        {(choices) => (
          <div class="stack">
            <PortCard ports={choices.ports} refresh={remote.reload} onHeard={setHeard} />
            {heard && <LinesCard heard={heard} />}
            {heard && heard.channels.length > 0 && <RigCard heard={heard} choices={choices} />}
          </div>
        )}
      </Loaded>
    </Page>
  );
}

export const view: View = { path: "connect", title: "Connect a rig", order: 8, component: Connect };
