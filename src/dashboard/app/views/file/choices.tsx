import { testKind, TESTS } from "../../../../runs/kinds.ts";
import type { FilePreview } from "../../../work/dropped-file.ts";
import {
  Card,
  lab,
  MountingChoice,
  NumberField,
  Segmented,
  SelectField,
  TextField,
  withEntry,
} from "../../ui/index.ts";
import { bindNumber, bindText, change, type Settings } from "./settings.ts";

interface Props {
  settings: Settings;
  preview: FilePreview;
}

const TIME_UNITS = {
  s: "seconds",
  ms: "milliseconds",
  us: "microseconds",
  ns: "nanoseconds",
  min: "minutes",
  h: "hours",
  d: "days",
};
/** Those that need no specimen. Among a specimen's own tests, the samples decide. */
const TEST_OPTIONS = TESTS.filter(
  (test) => TESTS.find(({ listName }) => listName === test.listName) === test,
).map(({ id, words }) => ({ value: id, label: words.name }));
const AUTOMATIC = { value: "", label: "Automatic" };

function ColumnField({
  role,
  label,
  settings,
  preview,
}: Props & { role: "time" | "signal" | "force"; label: string }) {
  const guess = preview.chosen?.[role];
  const options = preview.columns.map(({ number, name }) => ({
    value: String(number),
    label: `${number}. ${name}`,
  }));
  return (
    <SelectField
      label={label}
      value={settings[role] ?? String(guess?.number ?? "")}
      options={
        guess && !settings[role] ? options : [{ value: "", label: guess ? "Automatic" : "None" }, ...options]
      }
      hint={guess && !settings[role] ? "Guessed" : undefined}
      onChange={(value) => change({ [role]: value })}
    />
  );
}

function TimeFields({ settings, preview }: Props) {
  const units = Object.entries(TIME_UNITS).map(([value, label]) => ({ value, label }));
  const guess = units.find(({ value }) => value === preview.chosen?.time?.unit);
  return (
    <>
      <ColumnField role="time" label="Time" {...{ settings, preview }} />
      <SelectField
        label="Unit of time"
        options={[AUTOMATIC, ...units]}
        hint={guess && !settings.timeUnit ? `Read as ${guess.label}` : undefined}
        {...bindText(settings, "timeUnit")}
      />
    </>
  );
}

export function ColumnChoices({ settings, preview }: Props) {
  const { test, chosen } = preview;
  const usesForce = testKind(test).needsForce || Boolean(settings.specimen ?? settings.bench);
  return (
    <Card title="Columns">
      <Segmented
        label="Test"
        value={test}
        options={TEST_OPTIONS}
        onChange={(value) => change({ test: value })}
      />
      <div class="fields">
        <TimeFields {...{ settings, preview }} />
        <ColumnField role="signal" label="Signal" {...{ settings, preview }} />
        <TextField
          label="Unit of signal"
          placeholder={chosen?.signal.unit}
          {...bindText(settings, "signalUnit")}
        />
        {usesForce && <ColumnField role="force" label="Force" {...{ settings, preview }} />}
        {usesForce && (
          <TextField
            label="Unit of force"
            placeholder={chosen?.force?.unit}
            {...bindText(settings, "forceUnit")}
          />
        )}
        <NumberField
          label="Sample rate"
          unit="Hz"
          min={0.001}
          hint="If it has no times"
          {...bindNumber(settings, "rateHz")}
        />
      </div>
    </Card>
  );
}

export function AnalysisChoices({ settings, preview }: Props) {
  const { needsForce, takesMotions } = testKind(preview.test);
  const benches = (lab.value?.benches ?? []).filter(({ rig }) => rig.specimen);
  const options = [
    { value: "", label: "None" },
    ...benches.map(({ id, rig }) => ({ value: `bench/${id}`, label: `As on ${rig.name}` })),
    ...preview.catalogue.map((name) => ({ value: `catalogue/${name}`, label: name })),
  ];
  const specimen = settings.bench
    ? `bench/${settings.bench}`
    : settings.specimen
      ? `catalogue/${settings.specimen}`
      : "";
  const choose = (value: string) =>
    change({
      bench: /^bench\/(.*)/.exec(value)?.[1],
      ...withEntry(settings, /^catalogue\/(.*)/.exec(value)?.[1], preview.names),
    });
  return (
    <Card title="Analysis">
      <SelectField
        label="Specimen"
        hint="Compares the result with its models"
        value={specimen}
        options={options}
        onChange={choose}
      />
      <MountingChoice chosen={settings} names={preview.names} onChange={change} />
      <div class="fields">
        <NumberField label="From" unit="s" {...bindNumber(settings, "fromS")} />
        <NumberField label="To" unit="s" {...bindNumber(settings, "toS")} />
        {(!needsForce || takesMotions) && (
          <>
            <NumberField label="Band from" unit="Hz" min={0} {...bindNumber(settings, "lowHz")} />
            <NumberField label="Band to" unit="Hz" min={0} {...bindNumber(settings, "highHz")} />
            {specimen && (
              <NumberField
                label="Static tension"
                unit="N"
                min={1}
                hint="If no gauge recorded it"
                {...bindNumber(settings, "setPointN")}
              />
            )}
          </>
        )}
      </div>
    </Card>
  );
}

/** Seldom needed, so it is folded away unless the file cannot be read without it. */
export function FormatChoices({ settings, preview }: Props) {
  return (
    <Card>
      <details open={preview.columns.length === 0}>
        <summary>Format of the file</summary>
        <div class="fields">
          <SelectField
            label="Separator"
            options={[AUTOMATIC, "comma", "semicolon", "tab", "space", "bar"]}
            {...bindText(settings, "separator")}
          />
          <SelectField
            label="Decimal mark"
            options={[AUTOMATIC, "point", "comma"]}
            {...bindText(settings, "decimal")}
          />
          <SelectField
            label="Code page"
            options={[
              AUTOMATIC,
              "windows-1250",
              "windows-1251",
              "windows-1252",
              "koi8-r",
              "ibm866",
              "gbk",
              "big5",
              "shift_jis",
              "euc-kr",
            ]}
            {...bindText(settings, "encoding")}
          />
          <TextField label="Sheet" {...bindText(settings, "sheet")} />
        </div>
      </details>
    </Card>
  );
}
