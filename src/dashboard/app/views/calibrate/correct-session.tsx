import { useState } from "preact/hooks";
import type { CalibrationSummary } from "../../../../acquisition/calibrating.ts";
import { localTimeText } from "../../../../core/label-text.ts";
import type { SessionCalibration } from "../../../../results/archive/correct-session.ts";
import type { Revision } from "../../../../storage/session-types.ts";
import {
  address,
  Button,
  Card,
  Empty,
  Form,
  get,
  lab,
  Loaded,
  mayControl,
  navigate,
  NumberField,
  Page,
  post,
  TextField,
  toast,
  useApi,
} from "../../ui/index.ts";

interface Typed {
  unitsPerCount?: number;
  percent?: number;
}

const rounded = (value: number) => Number(value.toPrecision(10));

function typedOf({ unitsPerCount, relativeU }: CalibrationSummary): Typed {
  return { unitsPerCount: rounded(unitsPerCount), percent: rounded(100 * relativeU) };
}

function CorrectionForm({ session, recorded }: { session: string; recorded: SessionCalibration }) {
  const { channels, rigName } = recorded;
  const [typed, setTyped] = useState(channels.map(typedOf));
  const [reason, setReason] = useState("");
  const bench = lab.value?.benches.find(({ rig }) => rig.name === rigName);

  const takePresent = async () => {
    const present = await get<CalibrationSummary[]>(`/benches/${bench?.id}/calibration`);
    setTyped(
      channels.map((old) =>
        typedOf(present.find(({ name, unit }) => name === old.name && unit === old.unit) ?? old),
      ),
    );
  };
  const submit = async () => {
    const corrections = typed.map(({ unitsPerCount, percent = 0 }, i) => ({
      name: channels[i].name,
      unitsPerCount,
      relativeU: percent / 100,
    }));
    const { revision } = await post<Revision>("/calibration/session", { session, reason, corrections });
    toast(`Revision ${revision} is stored beside the earlier results.`);
    navigate(address(["sessions", session]));
  };

  return (
    <Form
      submit="Analyse again"
      onSubmit={submit}
      disabled={!mayControl.value}
      actions={bench && <Button onClick={takePresent}>Take the rig's present calibration</Button>}
    >
      {channels.map(({ name, unit = "units" }, i) => (
        <div class="fields wide" key={name}>
          <NumberField
            label={`Sensitivity of ${name}`}
            unit={`${unit}/count`}
            value={typed[i].unitsPerCount}
            onChange={(unitsPerCount) => setTyped(typed.with(i, { ...typed[i], unitsPerCount }))}
            required
          />
          <NumberField
            label={`Uncertainty of ${name}`}
            unit="%"
            min={0}
            max={100}
            value={typed[i].percent}
            onChange={(percent) => setTyped(typed.with(i, { ...typed[i], percent }))}
          />
        </div>
      ))}
      <TextField
        label="Reason"
        value={reason}
        onChange={setReason}
        placeholder="Load cell recalibrated"
        required
      />
    </Form>
  );
}

export function CorrectSession({ session }: { session: string }) {
  const remote = useApi<SessionCalibration>("/calibration/session", { session });
  return (
    <Page
      title="Correct a session's calibration"
      lead="The raw data is analysed again. The results that it has now are kept as an earlier revision."
    >
      <Loaded of={remote}>
        {(recorded) => (
          <Card title={`${recorded.rigName}, ${localTimeText(recorded.startedAt)}`}>
            {recorded.channels.length > 0 ? (
              <CorrectionForm session={session} recorded={recorded} />
            ) : (
              <Empty title="Nothing to correct">
                This session was recorded without a rig file, in the device's own units.
              </Empty>
            )}
          </Card>
        )}
      </Loaded>
    </Page>
  );
}
