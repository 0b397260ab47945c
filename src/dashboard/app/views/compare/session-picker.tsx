import { useState } from "preact/hooks";
import { identificationText, matchesSearch } from "../../../../core/identification.ts";
import { localTimeText } from "../../../../core/label-text.ts";
import { counted } from "../../../../core/number-text.ts";
import type { SessionChoice } from "../../../work/choices.ts";
import { Button, TextField } from "../../ui/index.ts";

/** A shorter list needs no search. */
const SEARCH_FROM = 8;

interface SessionPickerProps {
  label: string;
  sessions: SessionChoice[];
  chosen: string[];
  onChange: (chosen: string[]) => void;
}

const titleOf = (session: SessionChoice) =>
  [session.specimen ?? "No specimen", identificationText(session)].filter(Boolean).join(", ");

function detailsOf({ startedAt, rig, host, operator, runs, simulated, replay }: SessionChoice): string {
  const marks = [operator, counted(runs, "run"), simulated && "simulated", replay && "replay"];
  return [localTimeText(startedAt), host ? `${rig} on ${host}` : rig, ...marks].filter(Boolean).join(" · ");
}

export function SessionPicker({ label, sessions, chosen, onChange }: SessionPickerProps) {
  const [search, setSearch] = useState("");
  const matches = (session: SessionChoice) =>
    matchesSearch(search, [session.name, titleOf(session), detailsOf(session)]);
  const shown = sessions.filter(matches);
  const gone = chosen.filter((name) => !sessions.some((session) => session.name === name));
  const toggle = (name: string) =>
    onChange(chosen.includes(name) ? chosen.filter((other) => other !== name) : [...chosen, name]);
  return (
    <>
      {sessions.length >= SEARCH_FROM && (
        <TextField
          type="search"
          label={`Search ${label.toLowerCase()}`}
          value={search}
          onChange={setSearch}
        />
      )}
      <ul class="compare-list" aria-label={label}>
        {gone.map((name) => (
          <li key={name}>
            <label>
              <input type="checkbox" checked onChange={() => toggle(name)} />
              <span>{name}</span>
              <small class="muted">No longer there</small>
            </label>
          </li>
        ))}
        {shown.map((session) => (
          <li key={session.name}>
            <label title={session.name}>
              <input
                type="checkbox"
                checked={chosen.includes(session.name)}
                onChange={() => toggle(session.name)}
              />
              <span>{titleOf(session)}</span>
              <small class="muted">{detailsOf(session)}</small>
            </label>
          </li>
        ))}
      </ul>
      <div class="row">
        <Button small onClick={() => onChange([...new Set([...chosen, ...shown.map(({ name }) => name)])])}>
          Select all
        </Button>
        <Button small disabled={chosen.length === 0} onClick={() => onChange([])}>
          Clear
        </Button>
      </div>
    </>
  );
}
