import type { Choices, SessionChoice } from "../../../work/choices.ts";
import {
  Button,
  Card,
  CheckField,
  Empty,
  FileDrop,
  LinkButton,
  Loaded,
  mayControl,
  MountingChoice,
  SelectField,
  setQuery,
  upload,
  withEntry,
  type Remote,
} from "../../ui/index.ts";
import { shortName, type Selection } from "./selection.ts";
import { SessionPicker } from "./session-picker.tsx";
import { SelectionNumber } from "./typed-numbers.tsx";

const AMPLITUDE_ENDS = [
  ["minAmplitude", "Amplitude ȳ from"],
  ["maxAmplitude", "Amplitude ȳ to"],
] as const;

function RemoveButton({ name, onClick }: { name: string; onClick: () => void }) {
  return (
    <Button kind="quiet" small label={`Remove ${shortName(name)}`} onClick={onClick}>
      ×
    </Button>
  );
}

function Specimen({ selection, names = {} }: { selection: Selection; names?: Choices["names"] }) {
  return (
    <Card title="Sessions with no specimen">
      <SelectField
        label="Specimen"
        value={selection.specimen ?? ""}
        options={[{ value: "", label: "Not given" }, ...Object.values(names).flat()]}
        onChange={(name) => setQuery(withEntry(selection, name || undefined, names))}
      />
      <MountingChoice chosen={selection} names={names} onChange={setQuery} />
    </Card>
  );
}

function Judging({ selection }: { selection: Selection }) {
  const { model, tolerance, fit } = selection;
  const add = async (files: File[]) =>
    setQuery({ model: [...model, ...(await Promise.all(files.map(upload)))] });
  return (
    <Card title="Models">
      <CheckField
        label="Fit friction, rig loss, preload and film"
        value={fit !== "none"}
        onChange={(isOn) => setQuery({ fit: isOn ? undefined : "none" })}
      />
      <SelectionNumber
        name="tolerance"
        label="Misfit allowed"
        unit="%"
        placeholder="2"
        text={tolerance}
        onText={(percent) => setQuery({ tolerance: percent })}
      />
      <div class="compare-range">
        {AMPLITUDE_ENDS.map(([key, label]) => (
          <SelectionNumber
            name={key}
            key={key}
            label={label}
            placeholder="any"
            text={selection[key]}
            onText={(value) => setQuery({ [key]: value })}
          />
        ))}
      </div>
      <FileDrop label="Add a model of your own" multiple disabled={!mayControl.value} onFiles={add}>
        A table of tensionN, relativeAmplitude and absorption, or of loadN and secantNPerUm.
      </FileDrop>
      {model.map((name, index) => (
        <div key={name} class="row spread">
          {shortName(name)}
          <RemoveButton name={name} onClick={() => setQuery({ model: model.toSpliced(index, 1) })} />
        </div>
      ))}
    </Card>
  );
}

/** What there is to choose from. */
export interface Lists {
  choices: Remote<Choices>;
  shared: Remote<SessionChoice[]>;
}

/** Absent unless InfluxDB holds another bench's sessions, or should and does not answer. */
function OtherBenches({ shared, chosen }: Pick<Lists, "shared"> & { chosen: string[] }) {
  if (!shared.data?.length && chosen.length === 0 && shared.error === undefined) return null;
  return (
    <Card title="Other benches">
      <Loaded of={shared}>
        {(sessions) => (
          <SessionPicker
            label="Other benches"
            {...{ sessions, chosen }}
            onChange={(shared) => setQuery({ shared })}
          />
        )}
      </Loaded>
    </Card>
  );
}

export function Sidebar({ selection, choices, shared }: Lists & { selection: Selection }) {
  return (
    <div class="stack">
      <Card
        title="Sessions"
        actions={
          <LinkButton small href="/file">
            Add a file
          </LinkButton>
        }
      >
        <Loaded of={choices}>
          {({ sessions }) =>
            sessions.length + selection.session.length === 0 ? (
              <Empty title="No sessions yet">Record one on the Bench page, or add a file.</Empty>
            ) : (
              <SessionPicker
                label="Sessions"
                sessions={sessions}
                chosen={selection.session}
                onChange={(session) => setQuery({ session })}
              />
            )
          }
        </Loaded>
      </Card>
      <OtherBenches shared={shared} chosen={selection.shared} />
      <Specimen selection={selection} names={choices.data?.names} />
      <Judging selection={selection} />
    </div>
  );
}
