import type { PlanListing } from "../../../../bench/plans/plan-listing.ts";
import type { PlanRecord } from "../../../../bench/plans/plan-records.ts";
import { counted } from "../../../../core/number-text.ts";
import type { BenchSummary } from "../../../shared/messages.ts";
import {
  apiUrl,
  Badge,
  Button,
  Card,
  FileDrop,
  isLive,
  LinkButton,
  Loaded,
  mayControl,
  Notice,
  Page,
  post,
  setQuery,
  SimulatedBadge,
  Table,
  toast,
  useApi,
  WithBench,
  type View,
  type ViewProps,
} from "../../ui/index.ts";
import { linkTrouble } from "../bench/headline.ts";
import { EarlierPasses } from "./earlier-passes.tsx";
import { PlanProgress } from "./plan-progress.tsx";

/** A step that ended in error, or whose runs are excluded, is done again, so those that are done need not be the first. */
function startLabel({ stepsDone = 0, stepsLeft = [] }: PlanListing): string {
  if (stepsDone === 0) return "Start";
  const [next = stepsDone + 1] = stepsLeft;
  return next === stepsDone + 1 ? `Resume after step ${stepsDone}` : `Resume at step ${next}`;
}

function PlanCard({ bench, listing }: { bench: BenchSummary; listing: PlanListing }) {
  const { file, shipped, name = file, steps = [], stepsDone = 0, fault } = listing;
  const { plan } = bench.status;
  const disabled =
    !mayControl.value ||
    !isLive(bench) ||
    fault !== undefined ||
    (plan !== undefined && plan.outcome === undefined);
  const start = async (restart: boolean) => {
    await post(`/benches/${bench.id}/plans/start`, { file, shipped, restart });
    setQuery({ record: undefined });
    scrollTo(0, 0);
  };
  return (
    <Card title={name} actions={shipped && <Badge>Example</Badge>}>
      {fault ? (
        <Notice tone="caution">{fault}</Notice>
      ) : (
        <details open={plan === undefined}>
          <summary>
            {counted(steps.length, "step")}
            {stepsDone > 0 && `, ${stepsDone} done`}
          </summary>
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
          {startLabel(listing)}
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

/** `chosen` is the record that the address names. Otherwise the bench's plan is shown, or the last that it ran. */
function Plans({ bench, chosen }: { bench: BenchSummary; chosen: string | null }) {
  const { plan, link, simulated } = bench.status;
  // An exclusion changes a step, and with it the outcomes and where a plan resumes.
  const after = plan?.outcome && `${plan.record} ${plan.steps.map(({ outcome }) => outcome?.[0]).join("")}`;
  const listings = useApi<PlanListing[]>(`/benches/${bench.id}/plans`, { after, simulated });
  const outcomes = useApi<PlanRecord[]>(`/benches/${bench.id}/plans/outcomes`, { after });
  const records = outcomes.data ?? [];
  const isRunning = plan !== undefined && plan.outcome === undefined;
  const shown = isRunning ? plan : (records.find(({ record }) => record === chosen) ?? plan ?? records.at(0));
  const trouble = linkTrouble(link);
  const add = async (files: File[]) => {
    for (const file of files) await post("/plans/file", { file: file.name, text: await file.text() });
    listings.reload();
    toast("Added. It is listed for rigs of its kind.");
  };
  return (
    <div class="stack">
      {trouble && (
        <Notice tone="caution">No plan can start until the rig sends samples. {trouble.detail}</Notice>
      )}
      {shown && <PlanProgress benchId={bench.id} plan={shown} />}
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
      {outcomes.error && <Notice tone="bad">{outcomes.error}</Notice>}
      {records.length > 0 && <EarlierPasses records={records} shown={shown?.record} />}
    </div>
  );
}

function PlansPage({ parts, query }: ViewProps) {
  return (
    <WithBench path="plans" title="Plans" benchId={parts.at(0)}>
      {(bench, tabs) => (
        <Page
          title="Plans"
          lead="A plan drives the rig through its set-points, or tells you what to do next, and judges each step."
          badges={bench.status.simulated && <SimulatedBadge />}
          actions={tabs}
        >
          <Plans bench={bench} chosen={query.get("record")} />
        </Page>
      )}
    </WithBench>
  );
}

export const view: View = { path: "plans", title: "Plans", order: 2, component: PlansPage };
