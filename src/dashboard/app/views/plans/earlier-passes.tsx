import type { PlanRecord } from "../../../../bench/plans/plan-records.ts";
import { localTimeText } from "../../../../core/label-text.ts";
import { Button, Card, setQuery, Table } from "../../ui/index.ts";
import { OutcomeBadge } from "./plan-progress.tsx";

/** Choosing one shows its steps at the head of the page. */
export function EarlierPasses({ records, shown }: { records: PlanRecord[]; shown?: string }) {
  const show = ({ record }: PlanRecord) => {
    setQuery({ record });
    scrollTo(0, 0);
  };
  return (
    <Card title="Outcomes so far">
      <Table
        label="Outcomes so far"
        rows={records}
        rowKey={({ record }) => record}
        rowClass={({ record }) => (record === shown ? "selected" : undefined)}
        columns={[
          {
            heading: "Ended",
            cell: (pass) => (
              <Button kind="quiet" small onClick={() => show(pass)}>
                {localTimeText(pass.endedAt)}
              </Button>
            ),
          },
          { heading: "Plan", cell: ({ name, simulated }) => (simulated ? `${name} (simulated)` : name) },
          { heading: "Specimen", cell: ({ specimen }) => specimen },
          { heading: "Outcome", cell: ({ outcome }) => <OutcomeBadge outcome={outcome} /> },
        ]}
      />
    </Card>
  );
}
