import { useState } from "preact/hooks";
import { bytesText, timeLeftText } from "../../../../core/amount-text.ts";
import { replacing, type Identification } from "../../../../core/identification.ts";
import { formatNumber } from "../../../../core/number-text.ts";
import { kindOf } from "../../../../runs/kinds.ts";
import type { BenchSummary } from "../../../shared/messages.ts";
import { connection } from "../../state/connection.ts";
import {
  address,
  Button,
  Card,
  command,
  Dialog,
  Facts,
  Form,
  grouped,
  identificationDraft,
  IdentificationFields,
  Lamp,
  LinkButton,
  linkFacts,
  mayControl,
  setQuery,
  TextField,
  typedIdentification,
} from "../../ui/index.ts";
import { linkTrouble } from "./headline.ts";

/** "6209, 0.1 mm film". */
export function specimenText({ specimen }: BenchSummary["rig"]): string | undefined {
  return (
    specimen && [specimen.name, kindOf(specimen).settings?.variant?.(specimen)].filter(Boolean).join(", ")
  );
}

/** The link in a few words, for the head of the page. */
export function LinkLamp({ bench: { status } }: { bench: BenchSummary }) {
  const { link, health } = status;
  if (connection.value === "lost") return <Lamp>Link unknown</Lamp>;
  const trouble = linkTrouble(link);
  if (trouble) return <Lamp tone={trouble.tone}>{trouble.word}</Lamp>;
  if (!status.disk.recording) return <Lamp tone="bad">Not recording</Lamp>;
  const atRate =
    health.measuredRateHz === undefined ? "" : ` at ${formatNumber(health.measuredRateHz, 3)} Hz`;
  const rate = status.devices ? ` ${status.devices.length} devices` : atRate;
  const loss = health.missingSamples > 0 ? `${grouped(health.missingSamples)} missing` : "no sample missing";
  return (
    <Lamp tone={health.missingSamples > 0 ? "caution" : "good"}>
      Recording{rate}, {loss}
    </Lamp>
  );
}

interface NewSessionProps {
  bench: BenchSummary;
  /** Of the present session, as last corrected. */
  identification: Identification;
}

function NewSessionDialog({
  bench: { id, status },
  identification,
  onClose,
}: NewSessionProps & { onClose: () => void }) {
  const [operator, setOperator] = useState(status.session.operator ?? "");
  const [draft, setDraft] = useState(identificationDraft(identification));
  const begin = async () => {
    const changes = replacing(identification, typedIdentification(draft));
    await command(id, { kind: "new-session", operator: operator.trim(), ...changes });
    setQuery({ run: undefined });
    onClose();
  };
  return (
    <Dialog title="New session" onClose={onClose}>
      <Form submit="Begin" onSubmit={begin}>
        <TextField label="Operator" value={operator} onChange={setOperator} />
        <IdentificationFields draft={draft} onChange={setDraft} />
        <p class="muted">The present session is closed and kept.</p>
      </Form>
    </Dialog>
  );
}

export function NewSessionButton(props: NewSessionProps) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button disabled={!mayControl.value} onClick={() => setOpen(true)}>
        New session
      </Button>
      {isOpen && <NewSessionDialog {...props} onClose={() => setOpen(false)} />}
    </>
  );
}

function deviceFacts(devices: NonNullable<BenchSummary["status"]["devices"]>): Record<string, string> {
  const facts = devices.map(
    ({ name, link, health: { measuredRateHz, missingSamples } }): [string, string] => {
      const rate = measuredRateHz === undefined ? undefined : `${formatNumber(measuredRateHz, 3)} Hz`;
      const words = [
        "port" in link && link.port,
        linkTrouble(link)?.word.toLowerCase() ?? rate,
        missingSamples > 0 && `${grouped(missingSamples)} missing`,
      ];
      return [name === undefined ? "First device" : `Device ${name}`, words.filter(Boolean).join(", ")];
    },
  );
  return Object.fromEntries(facts);
}

export function SessionCard({ bench: { rig, status } }: { bench: BenchSummary }) {
  const { session, link, health, disk } = status;
  const lasts = disk.lastsS === undefined ? "" : `, for ${timeLeftText(disk.lastsS)}`;
  const facts = {
    Folder: session.name,
    Size: bytesText(disk.sessionBytes) + (rig.keep === "runs" ? ", of the runs alone" : ""),
    Disk: disk.freeBytes === undefined ? undefined : `${bytesText(disk.freeBytes)} free${lasts}`,
    Operator: session.operator ?? "not named",
    Specimen: specimenText(rig),
    Device: rig.deviceId,
    ...(status.devices ? deviceFacts(status.devices) : { Port: "port" in link ? link.port : undefined }),
    ...linkFacts(health),
  };
  const links = (
    <>
      <LinkButton small href={address(["sessions", session.name])}>
        Open
      </LinkButton>
      {rig.specimen && (
        <LinkButton small href={address(["compare"], { session: session.name })}>
          Compare with theory
        </LinkButton>
      )}
    </>
  );
  return (
    <Card title="Session" actions={links}>
      <Facts facts={facts} />
    </Card>
  );
}
