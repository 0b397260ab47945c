import { useState } from "preact/hooks";
import { identificationText, matchesSearch } from "../../../../core/identification.ts";
import { localTimeText } from "../../../../core/label-text.ts";
import { counted } from "../../../../core/number-text.ts";
import type { ListedSession } from "../../../../results/archive/session-catalogue.ts";
import {
  address,
  Button,
  Card,
  Empty,
  FileDrop,
  LinkButton,
  Loaded,
  Loading,
  mayControl,
  Page,
  SelectField,
  setQuery,
  Table,
  TextField,
  Warnings,
  type Column,
} from "../../ui/index.ts";
import { clockText } from "./clock-text.ts";
import { importSession } from "./import-session.ts";
import { SessionBadges } from "./session-badges.tsx";
import { useSessionCatalogue } from "./stored-lists.ts";

const ROWS_AT_A_TIME = 100;

const COLUMNS: Column<ListedSession>[] = [
  {
    heading: "Started",
    cell: ({ name, startedAt }) => (
      <a class="sessions-moment" href={address(["sessions", name])} title={name}>
        {localTimeText(startedAt)}
      </a>
    ),
  },
  {
    heading: "Specimen",
    cell: (session) => [session.specimen, identificationText(session)].filter(Boolean).join(", "),
  },
  { heading: "Rig or file", cell: ({ rig, original }) => original?.name ?? rig },
  { heading: "Operator", cell: ({ operator }) => operator },
  {
    heading: "Runs",
    numeric: true,
    cell: ({ runs, excluded }) => (excluded > 0 ? `${runs - excluded} of ${runs}` : runs),
  },
  {
    heading: "Length",
    numeric: true,
    cell: ({ durationS }) => (durationS !== undefined ? clockText(durationS) : undefined),
  },
  {
    heading: "Remarks",
    cell: (session) => (
      <div class="row">
        <SessionBadges summary={session} />
        <span class="muted sessions-note">{session.notes.at(-1)}</span>
      </div>
    ),
  },
];

function matches(session: ListedSession, query: URLSearchParams): boolean {
  const { name, rig, specimen, operator, host, notes, startedAt } = session;
  const texts = [
    name,
    rig,
    session.original?.name,
    specimen,
    identificationText(session),
    operator,
    host,
    localTimeText(startedAt),
    ...notes,
  ];
  const day = localTimeText(startedAt).slice(0, "2026-03-31".length);
  return (
    matchesSearch(query.get("search") ?? "", texts) &&
    specimen === (query.get("specimen") ?? specimen) &&
    operator === (query.get("operator") ?? operator) &&
    day >= (query.get("from") ?? day) &&
    day <= (query.get("to") ?? day)
  );
}

function Filters({ sessions, query }: { sessions: ListedSession[]; query: URLSearchParams }) {
  const bound = (name: string) => ({
    value: query.get(name) ?? "",
    onChange: (value: string) => setQuery({ [name]: value || undefined }),
  });
  const choices = (name: "specimen" | "operator") => {
    const used = [...sessions.map((session) => session[name]), query.get(name)].flatMap(
      (value) => value ?? [],
    );
    return [{ value: "", label: "Any" }, ...[...new Set(used)].sort((a, b) => a.localeCompare(b))];
  };
  return (
    <div class="sessions-filters" role="search">
      <TextField
        type="search"
        label="Search"
        placeholder="Words of a name, serial, factor or note"
        {...bound("search")}
      />
      <SelectField label="Specimen" options={choices("specimen")} {...bound("specimen")} />
      <SelectField label="Operator" options={choices("operator")} {...bound("operator")} />
      <TextField type="date" label="From" {...bound("from")} />
      <TextField type="date" label="To" {...bound("to")} />
    </div>
  );
}

interface FoundProps {
  sessions: ListedSession[];
  /** False while older sessions are still to come. */
  areAll: boolean;
  query: URLSearchParams;
}

function Found({ sessions, areAll, query }: FoundProps) {
  const [rows, setRows] = useState(ROWS_AT_A_TIME);
  const found = sessions.filter((session) => matches(session, query));
  if (found.length === 0 && !areAll) return <Loading />;
  if (found.length === 0) {
    return (
      <Empty title="No session matches">
        <LinkButton href="/sessions">Show all {counted(sessions.length, "session")}</LinkButton>
      </Empty>
    );
  }
  return (
    <>
      <Table label="Sessions" columns={COLUMNS} rows={found.slice(0, rows)} rowKey={({ name }) => name} />
      <div class="row spread">
        <span class="muted" role="status">
          {areAll ? `${found.length} of ${counted(sessions.length, "session")}` : "Loading older sessions…"}
        </span>
        {found.length > rows && (
          <Button small onClick={() => setRows(rows + ROWS_AT_A_TIME)}>
            Show more
          </Button>
        )}
      </div>
    </>
  );
}

export function SessionList({ query }: { query: URLSearchParams }) {
  const catalogue = useSessionCatalogue();
  return (
    <Page title="Sessions" lead="Everything that was recorded or kept here, newest first.">
      <Loaded of={catalogue}>
        {({ sessions, unreadable }) => (
          <Card>
            <Warnings warnings={unreadable.map((message) => ({ code: "unreadable", message }))} />
            {sessions.length === 0 ? (
              <Empty title="Nothing has been recorded yet">
                <p>A session begins by itself as soon as a rig is connected.</p>
                <LinkButton kind="primary" href="/connect">
                  Connect a rig
                </LinkButton>
              </Empty>
            ) : (
              <>
                <Filters sessions={sessions} query={query} />
                <Found sessions={sessions} areAll={catalogue.isWhole} query={query} />
              </>
            )}
          </Card>
        )}
      </Loaded>
      <FileDrop
        label="Open a colleague's session"
        accept=".rigscope"
        disabled={!mayControl.value}
        onFiles={([file]) => importSession(file)}
      >
        Drop a .rigscope file here, or click to choose one.
      </FileDrop>
    </Page>
  );
}
