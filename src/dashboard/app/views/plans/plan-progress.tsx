import type { Outcome, PlanStatus, StepReport } from "../../../../bench/plans/plan-status.ts";
import {
  address,
  Badge,
  Button,
  Card,
  command,
  LinkButton,
  mayControl,
  Notice,
  Table,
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
  aborted: { word: "Aborted", tone: "neutral", meaning: "It ended early, and can be resumed below." },
};

function Headline({ benchId, plan }: { benchId: string; plan: PlanStatus }) {
  const { outcome, prompt, activity } = plan;
  if (outcome) {
    const { word, tone, meaning } = OUTCOMES[outcome];
    return (
      <Notice tone={tone}>
        <strong>{word}.</strong> {meaning}
      </Notice>
    );
  }
  return (
    <Notice tone={prompt ? "caution" : "info"}>
      <div class="row spread" role="status">
        <strong>{prompt?.text ?? `${activity ?? "Starting"}…`}</strong>
        {prompt?.confirm && (
          <Button
            kind="primary"
            shortcut="d"
            disabled={!mayControl.value}
            onClick={() => command(benchId, { kind: "confirm" })}
          >
            Done, go on
          </Button>
        )}
      </div>
    </Notice>
  );
}

export function PlanProgress({ benchId, plan }: { benchId: string; plan: PlanStatus }) {
  const present = plan.steps.find(({ outcome }) => outcome === undefined);
  const sessions = [...new Set(plan.steps.flatMap(({ runs }) => runs.map(({ session }) => session)))];
  const outcomeOf = (step: StepReport) => {
    if (step.outcome) return <Badge tone={OUTCOMES[step.outcome].tone}>{OUTCOMES[step.outcome].word}</Badge>;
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
          { heading: "Good runs", numeric: true, cell: ({ runs }) => runs.length },
          { heading: "Outcome", cell: outcomeOf },
          { heading: "Why", cell: ({ detail }) => detail },
        ]}
      />
    </Card>
  );
}
