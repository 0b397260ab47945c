import type { PlanRecord } from "../../../../bench/plans/plan-records.ts";
import { localTimeText } from "../../../../core/label-text.ts";
import type { Outcome, PlanStatus, StepReport } from "../../../../bench/plans/plan-status.ts";
import {
  address,
  apiUrl,
  Badge,
  Button,
  Card,
  command,
  csvDialect,
  LinkButton,
  mayControl,
  Notice,
  Table,
  toast,
  type Tone,
} from "../../ui/index.ts";

const OUTCOMES: Record<Outcome, { word: string; tone: Tone; meaning: string }> = {
  pass: { word: "Pass", tone: "good", meaning: "Every step is within its limits." },
  marginal: {
    word: "Marginal",
    tone: "caution",
    meaning: "An uncertainty straddles a limit. More repeats may decide it.",
  },
  fail: { word: "Fail", tone: "bad", meaning: "A step is outside its limits." },
  error: { word: "Error", tone: "bad", meaning: "A step could not be measured. Its row says why." },
  aborted: {
    word: "Aborted",
    tone: "neutral",
    meaning: "It ended early. The step that it had reached says why.",
  },
};

interface PlanProps {
  benchId: string;
  /** The one on the bench, or an earlier one from the disk. */
  plan: PlanStatus & Partial<PlanRecord>;
}

export function OutcomeBadge({ outcome }: { outcome: Outcome }) {
  return <Badge tone={OUTCOMES[outcome].tone}>{OUTCOMES[outcome].word}</Badge>;
}

function Downloads({ benchId, plan: { record } }: PlanProps) {
  if (!record) return null;
  const href = (format: string) =>
    apiUrl(`/benches/${benchId}/plans/outcomes/${record}`, { format, dialect: csvDialect });
  return (
    <div class="row">
      <span class="muted">Download the outcomes:</span>
      {Object.entries({ csv: "CSV", junit: "JUnit XML", json: "JSON" }).map(([format, label]) => (
        <LinkButton key={format} small download href={href(format)}>
          {label}
        </LinkButton>
      ))}
    </div>
  );
}

function Headline({ benchId, plan }: PlanProps) {
  const { outcome, prompt, activity, endedAt, specimen, simulated } = plan;
  const tare = () =>
    command(benchId, { kind: "tare" }).then(() => toast("The present position is now zero."));
  if (outcome) {
    const { word, tone, meaning } = OUTCOMES[outcome];
    return (
      <Notice tone={tone}>
        <strong>{word}.</strong> {meaning}
        {endedAt &&
          ` Ended ${localTimeText(endedAt)}${specimen ? `, on ${specimen}` : ""}${simulated ? ", simulated" : ""}.`}
      </Notice>
    );
  }
  return (
    <Notice tone={prompt ? "caution" : "info"}>
      <div class="row spread" role="status">
        <strong>{prompt?.text ?? `${activity ?? "Starting"}…`}</strong>
        {prompt?.confirm && (
          <div class="row">
            <Button shortcut="t" disabled={!mayControl.value} onClick={tare}>
              Tare
            </Button>
            <Button
              kind="primary"
              shortcut="d"
              disabled={!mayControl.value}
              onClick={() => command(benchId, { kind: "confirm" })}
            >
              Done, go on
            </Button>
          </div>
        )}
      </div>
    </Notice>
  );
}

export function PlanProgress({ benchId, plan }: PlanProps) {
  const present = plan.steps.find(({ outcome }) => outcome === undefined);
  const sessions = [...new Set(plan.steps.flatMap(({ runs }) => runs.map(({ session }) => session)))];
  const outcomeOf = (step: StepReport) => {
    if (step.outcome) return <OutcomeBadge outcome={step.outcome} />;
    return step === present ? <Badge tone="info">Now</Badge> : undefined;
  };
  return (
    <Card
      title={plan.name}
      actions={
        <>
          <LinkButton small href={address(["bench", benchId])}>
            Watch the rig
          </LinkButton>
          {sessions.length > 0 && (
            <LinkButton small href={address(["compare"], { session: sessions })}>
              Compare with theory
            </LinkButton>
          )}
        </>
      }
    >
      <Headline benchId={benchId} plan={plan} />
      <Table
        label="Steps"
        rows={plan.steps}
        rowClass={(step) => (step === present ? "selected" : undefined)}
        columns={[
          { heading: "Step", numeric: true, cell: (_, index) => index + 1 },
          { heading: "Set-point", cell: ({ name }) => name },
          {
            heading: "Good runs",
            numeric: true,
            cell: ({ runs }) => runs.filter((run) => !run.excludedBecause).length,
          },
          { heading: "Outcome", cell: outcomeOf },
          { heading: "Why", cell: ({ detail }) => detail },
        ]}
      />
      <Downloads benchId={benchId} plan={plan} />
    </Card>
  );
}
