import type { CalibrationSummary } from "../../../../acquisition/calibrating.ts";
import type { BenchSummary } from "../../../shared/messages.ts";
import {
  Card,
  Empty,
  Loaded,
  Page,
  Segmented,
  setQuery,
  SimulatedBadge,
  useApi,
  WithBench,
  type View,
  type ViewProps,
} from "../../ui/index.ts";
import { CorrectSession } from "./correct-session.tsx";
import { LagCard } from "./lag-card.tsx";
import { LiveChannel, PresentCalibration } from "./present-calibration.tsx";
import { References } from "./references.tsx";
import { ShuntCard } from "./shunt-card.tsx";

function Channels({ bench, wanted }: { bench: BenchSummary; wanted: string | null }) {
  const { session, channels: sent } = bench.status;
  // A new calibration begins a new session, and a rig without a rig file learns its channels late.
  const remote = useApi<CalibrationSummary[]>(`/benches/${bench.id}/calibration`, {
    at: [session.name, sent.length],
  });
  return (
    <Loaded of={remote}>
      {(all) => {
        const channels = all.filter(({ formula }) => formula === undefined);
        const channel = channels.find(({ name }) => name === wanted) ?? channels.at(0);
        if (!channel) {
          return (
            <Card>
              <Empty title="No channel yet">
                The rig has sent no samples. Check its link on the Bench page.
              </Empty>
            </Card>
          );
        }
        return (
          <div class="stack" key={channel.name}>
            <div class="row">
              <Segmented
                label="Channel"
                value={channel.name}
                options={channels.map(({ name }) => ({ value: name, label: name }))}
                onChange={(name) => setQuery({ channel: name })}
              />
            </div>
            <div class="columns">
              <PresentCalibration bench={bench} channel={channel} />
              <LiveChannel bench={bench} name={channel.name} />
            </div>
            <References benchId={bench.id} channel={channel} />
            {channel.type === "bridge" && <ShuntCard benchId={bench.id} channel={channel.name} />}
            <LagCard bench={bench} />
          </div>
        );
      }}
    </Loaded>
  );
}

function Calibrate({ parts, query }: ViewProps) {
  const session = query.get("session");
  if (session !== null) return <CorrectSession key={session} session={session} />;
  return (
    <WithBench path="calibrate" title="Calibrate" benchId={parts.at(0)}>
      {(bench, tabs) => (
        <Page
          title="Calibrate"
          lead="Tell each channel what its counts mean. Every session keeps the calibration that it was recorded with."
          badges={bench.status.simulated && <SimulatedBadge />}
          actions={tabs}
        >
          <Channels bench={bench} wanted={query.get("channel")} />
        </Page>
      )}
    </WithBench>
  );
}

export const view: View = { path: "calibrate", title: "Calibrate", order: 7, component: Calibrate };
