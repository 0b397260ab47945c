import { useState } from "preact/hooks";
import { DATED_BY, windowText } from "../../../../core/file-origin.ts";
import { identificationText } from "../../../../core/identification.ts";
import { localTimeText } from "../../../../core/label-text.ts";
import { formatMeasured } from "../../../../core/number-text.ts";
import {
  address,
  apiUrl,
  Button,
  Card,
  Facts,
  IdentifyDialog,
  LinkButton,
  linkFacts,
  mayControl,
  NoteDialog,
  NoteList,
  sensitivityOf,
  Table,
  Warnings,
} from "../../ui/index.ts";
import { clockText } from "./clock-text.ts";
import { isLatest, tabAddress, type TabProps } from "./opened-session.ts";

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

export function IdentificationCard({ annotations, detail: { summary } }: TabProps) {
  const [isCorrecting, setIsCorrecting] = useState(false);
  const { corrections } = annotations;
  const { serial, factors } = corrections.at(-1) ?? summary;
  const correct = (
    <Button small disabled={!mayControl.value} onClick={() => setIsCorrecting(true)}>
      Correct these
    </Button>
  );
  return (
    <Card title="Serial number and factors" actions={correct}>
      <Facts facts={{ "Serial number": serial ?? "not given", ...factors }} />
      {corrections.toReversed().map(({ at, reason, ...then }) => (
        <p key={at} class="muted">
          {localTimeText(at)}: set to {identificationText(then) || "none"}. {reason}
        </p>
      ))}
      {isCorrecting && (
        <IdentifyDialog annotations={annotations} recorded={summary} onClose={() => setIsCorrecting(false)} />
      )}
    </Card>
  );
}

export function CalibrationCard({ of: { session }, detail: { calibrations } }: TabProps) {
  if (calibrations.length === 0) return null;
  const correct = (
    <LinkButton small href={address(["calibrate"], { session })}>
      Correct the calibration
    </LinkButton>
  );
  return (
    <Card title="Calibration" actions={correct}>
      <Table
        label="Calibration"
        rows={calibrations}
        columns={[
          { heading: "Channel", cell: ({ name }) => name },
          {
            heading: "Sensitivity",
            cell: (channel) =>
              channel.type ? formatMeasured(...sensitivityOf(channel)) : "as the device sends it",
          },
          { heading: "Calibrated", cell: ({ type, date }) => type && (date ?? "no date") },
        ]}
      />
    </Card>
  );
}

export function RevisionsCard({ of: { session }, detail: { revisions, shown } }: TabProps) {
  return (
    <Card title="Revisions">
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
  const length = durationS === undefined ? undefined : clockText(durationS);
  return (
    <Card title={`Recorded on ${host}`}>
      <Facts facts={{ Length: length, ...linkFacts(health) }} />
    </Card>
  );
}

export function OriginalCard({ of: { session }, detail: { summary, shown } }: TabProps) {
  const { original, startedAt } = summary;
  if (!original || !shown.reading) return null;
  const download = (
    <LinkButton small download href={apiUrl("/sessions/download", { session, kind: "original" })}>
      Download the original
    </LinkButton>
  );
  const facts = {
    File: original.name,
    Dated: `${localTimeText(startedAt)}, ${DATED_BY[original.datedBy]}`,
    Window: windowText(original),
  };
  return (
    <Card title="Imported from a file" actions={download}>
      <Facts facts={facts} />
      <p class="muted">{shown.reading.assumptions.join(" ")}</p>
      <Warnings warnings={shown.reading.warnings} />
    </Card>
  );
}
