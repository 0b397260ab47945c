import type { ComponentChildren } from "preact";
import { useEffect } from "preact/hooks";
import type { BenchSummary } from "../../shared/messages.ts";
import { lab } from "../state/connection.ts";
import { address, navigate } from "../state/router.ts";
import { LinkButton, Tabs } from "./buttons.tsx";
import { Empty, Loading } from "./states.tsx";
import { Card, Page } from "./surfaces.tsx";

interface WithBenchProps {
  /** The view's path and title. Its addresses are /PATH/BENCH. */
  path: string;
  title: string;
  benchId: string | undefined;
  /** `tabs` switches between the benches, and belongs in the page's actions. */
  children: (bench: BenchSummary, tabs: ComponentChildren) => ComponentChildren;
}

/** Going from one view to another stays with the same bench. */
let lastBenchId: string | undefined;

/** Gives the tab the address that will outlast a restart. */
function Renamed({ to }: { to: string }) {
  useEffect(() => navigate(to, { replace: true }), [to]);
  return null;
}

/** Finds the bench that a view is about, and deals with there being none. */
export function WithBench({ path, title, benchId, children }: WithBenchProps) {
  if (!lab.value) return <Loading>Connecting to rigscope…</Loading>;
  const { benches } = lab.value;
  const named = (wanted = "") =>
    benches.find(({ id }) => id === wanted) ?? benches.find(({ formerIds }) => formerIds.includes(wanted));
  const bench = benchId === undefined ? (named(lastBenchId) ?? benches.at(0)) : named(benchId);
  const links = benches.map(({ id, rig }) => ({
    href: address([path, id]),
    label: rig.name,
    current: id === bench?.id,
  }));
  const tabs = links.some(({ current }) => !current) && <Tabs label="Benches" tabs={links} />;
  if (bench) {
    lastBenchId = bench.id;
    return (
      <div key={bench.id}>
        {benchId !== undefined && benchId !== bench.id && <Renamed to={address([path, bench.id])} />}
        {children(bench, tabs)}
      </div>
    );
  }
  return (
    <Page title={title} actions={tabs}>
      <Card>
        <Empty title={benches.length === 0 ? "No rig is connected" : "There is no such bench"}>
          <p>
            {benches.length === 0
              ? "Plug the rig in, then set it up."
              : "Choose one above, or set up another."}
          </p>
          <LinkButton kind="primary" href="/connect">
            Connect a rig
          </LinkButton>
        </Empty>
      </Card>
    </Page>
  );
}
