import { useState } from "preact/hooks";
import { counted } from "../../../../core/number-text.ts";
import { localTimeText } from "../../../../core/label-text.ts";
import {
  address,
  Button,
  Card,
  LinkButton,
  mayControl,
  Readout,
  Readouts,
  Table,
  NoteDialog,
  NoteList,
} from "../../ui/index.ts";
import { isLatest, tabAddress, type TabProps } from "./opened-session.ts";
import { clockText } from "./clock-text.ts";

export function NotesCard({ annotations, detail, run }: TabProps & { run?: number }) {
  const [isWriting, setIsWriting] = useState(false);
  const add = (
    <Button
      small
      shortcut="n"
      disabled={!mayControl.value || !isLatest(detail)}
      onClick={() => setIsWriting(true)}
    >
      Add a note
    </Button>
  );
  return (
    <Card title="Notes" actions={add}>
      <NoteList notes={annotations.notes} />
      {isWriting && <NoteDialog annotations={annotations} run={run} onClose={() => setIsWriting(false)} />}
    </Card>
  );
}

export function RevisionsCard({ of: { session }, detail: { revisions, shown } }: TabProps) {
  const correct = (
    <LinkButton small href={address(["calibrate"], { session })}>
      Correct the calibration
    </LinkButton>
  );
  return (
    <Card title="Revisions" actions={correct}>
      <Table
        label="Revisions"
        rows={revisions}
        rowClass={({ revision }) => (revision === shown.revision ? "selected" : undefined)}
        columns={[
          {
            heading: "Revision",
            cell: ({ revision }) => <a href={tabAddress({ session, revision })}>Revision {revision}</a>,
          },
          { heading: "Made", cell: ({ createdAt }) => localTimeText(createdAt) },
          { heading: "Reason", cell: ({ reason }) => reason },
          { heading: "rigscope", cell: ({ softwareVersion }) => softwareVersion },
        ]}
      />
    </Card>
  );
}

export function LinkCard({ detail: { summary } }: TabProps) {
  const { health, durationS, host } = summary;
  if (!health) return null;
  return (
    <Card title={`Recorded on ${host}`}>
      <Readouts>
        <Readout label="Length" value={durationS === undefined ? undefined : clockText(durationS)} />
        <Readout label="Samples" value={String(health.samples)} />
        <Readout
          label="Missing"
          value={String(health.missingSamples)}
          note={`in ${counted(health.gaps, "gap")}`}
        />
        <Readout
          label="Lines skipped"
          value={String(health.skippedLines)}
          note={`${health.badCrcLines} with a bad CRC`}
        />
        <Readout label="Reconnections" value={String(health.reconnects)} />
      </Readouts>
    </Card>
  );
}
