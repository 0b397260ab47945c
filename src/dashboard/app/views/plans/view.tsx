import type { PlanListing } from "../../../../bench/plans/plan-listing.ts";
import { counted } from "../../../../core/number-text.ts";
import type { BenchSummary } from "../../../shared/messages.ts";
import {
  apiUrl,
  Badge,
  Button,
  Card,
  FileDrop,
  LinkButton,
  Loaded,
  mayControl,
  Notice,
  Page,
  post,
  SimulatedBadge,
  Table,
  toast,
  useApi,
  WithBench,
  type View,
  type ViewProps,
} from "../../ui/index.ts";
import { PlanProgress } from "./plan-progress.tsx";

function PlanCard({ bench, listing }: { bench: BenchSummary; listing: PlanListing }) {
  const { file, shipped, name = file, steps = [], stepsDone = 0, fault } = listing;
  const { plan } = bench.status;
  const disabled =
    !mayControl.value || fault !== undefined || (plan !== undefined && plan.outcome === undefined);
  const start = async (restart: boolean) => {
    await post(`/benches/${bench.id}/plans/start`, { file, shipped, restart });
    scrollTo(0, 0);
  };
  return (
    <Card title={name} actions={shipped && <Badge>Example</Badge>}>
      {fault ? (
        <Notice tone="caution">{fault}</Notice>
      ) : (
        <details open={plan === undefined}>
          <summary>{counted(steps.length, "step")}</summary>
          <Table
            label={`Steps of ${name}`}
            rows={steps}
            maxHeight={280}
            columns={[
              { heading: "Set-point", cell: (step) => step.name },
              { heading: "Runs", numeric: true, cell: ({ repeats }) => repeats },
              { heading: "Limits", cell: ({ limits }) => limits.join("; ") || undefined },
            ]}
          />
        </details>
      )}
      <div class="row">
        <Button kind="primary" disabled={disabled} onClick={() => start(false)}>
          {stepsDone > 0 ? `Resume after step ${stepsDone}` : "Start"}
        </Button>
        {stepsDone > 0 && (
          <Button disabled={disabled} onClick={() => start(true)}>
            Start over
          </Button>
        )}
        <LinkButton kind="quiet" download href={apiUrl("/plans/file", { file, shipped })}>
          Download to edit
        </LinkButton>
      </div>
    </Card>
  );
}

function Plans({ bench }: { bench: BenchSummary }) {
  const { plan } = bench.status;
  const listings = useApi<PlanListing[]>(`/benches/${bench.id}/plans`, { after: plan?.outcome });
  const add = async (files: File[]) => {
    for (const file of files) await post("/plans/file", { file: file.name, text: await file.text() });
    listings.reload();
    toast("Added. It is listed for rigs of its kind.");
  };
  return (
    <div class="stack">
      {plan && <PlanProgress benchId={bench.id} plan={plan} />}
      <Loaded of={listings}>
        {(all) => (
          <div class="columns">
            {all.map((listing) => (
              <PlanCard key={`${listing.shipped}/${listing.file}`} bench={bench} listing={listing} />
            ))}
            <FileDrop
              label="Add a plan"
              accept=".yaml,.yml"
              multiple
              disabled={!mayControl.value}
              onFiles={add}
            >
              A YAML file with set-points, repeats and limits. One of the same name is replaced.
            </FileDrop>
          </div>
        )}
      </Loaded>
    </div>
  );
}

function PlansPage({ parts }: ViewProps) {
  return (
    <WithBench path="plans" title="Plans" benchId={parts.at(0)}>
      {(bench, tabs) => (
        <Page
          title="Plans"
          lead="A plan drives the rig through its set-points, or tells you what to do next, and judges each step."
          badges={bench.status.simulated && <SimulatedBadge />}
          actions={tabs}
        >
          <Plans bench={bench} />
        </Page>
      )}
    </WithBench>
  );
}

export const view: View = { path: "plans", title: "Plans", order: 2, component: PlansPage };
