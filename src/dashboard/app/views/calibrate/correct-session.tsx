import { useState } from "preact/hooks";
import type { CalibrationSummary } from "../../../../acquisition/calibrating.ts";
import { localTimeText } from "../../../../core/label-text.ts";
import type { Correction, SessionCalibration } from "../../../../results/archive/correct-session.ts";
import type { Revision } from "../../../../storage/session-types.ts";
import {
  address,
  Button,
  Card,
  CheckField,
  Empty,
  Form,
  get,
  lab,
  Loaded,
  mayControl,
  navigate,
  Notice,
  NumberField,
  Page,
  post,
  TextField,
  tidied,
  toast,
  useApi,
} from "../../ui/index.ts";

type Recorded = SessionCalibration["channels"][number];
type Typed = Omit<Correction, "relativeU"> & { percent?: number };

/** A channel with no calibration starts empty, so that it is not given one unasked. */
function typedOf(channel: CalibrationSummary & { overridesTares?: boolean }): Typed {
  const { name, type, unit, unitsPerCount, relativeU, zero, overridesTares, delayMs, delayUMs } = channel;
  const scale = {
    unitsPerCount: tidied(unitsPerCount),
    percent: tidied(100 * relativeU, 4),
    zero: zero && tidied(zero, 8),
  };
  return { name, unit, delayMs, delayUMs, ...(type && { ...scale, overridesTares }) };
}

/** What the rig no longer has, or never took, stays as it is. */
function withPresent(old: Typed, present?: CalibrationSummary): Typed {
  if (!present) return old;
  const {
    unit,
    zero = old.zero,
    delayMs = old.delayMs,
    delayUMs = old.delayUMs,
    ...scale
  } = typedOf(present);
  const { overridesTares } = old;
  return { ...old, ...(present.type && { ...scale, unit, zero, overridesTares }), delayMs, delayUMs };
}

interface FieldsProps {
  recorded: Recorded;
  typed: Typed;
  onChange: (typed: Typed) => void;
}

function ChannelFields({ recorded: { name, type, formula, isTared }, typed, onChange }: FieldsProps) {
  const bound = (key: "unitsPerCount" | "percent" | "zero" | "delayMs") => ({
    value: typed[key],
    onChange: (value: number | undefined) => onChange({ ...typed, [key]: value }),
  });
  return (
    <>
      <div class="fields wide">
        {formula === undefined && (
          <>
            <NumberField
              label={`Sensitivity of ${name}`}
              unit={`${typed.unit ?? "units"}/count`}
              placeholder="As the device sends it"
              required={type !== undefined}
              {...bound("unitsPerCount")}
            />
            <NumberField label={`Uncertainty of ${name}`} unit="%" min={0} max={100} {...bound("percent")} />
            <NumberField label={`Zero of ${name}`} unit="counts" {...bound("zero")} />
          </>
        )}
        <NumberField label={`Delay of ${name}`} unit="ms" min={0} {...bound("delayMs")} />
      </div>
      {isTared && (
        <CheckField
          label={`“${name}” was tared in this session. Use the zero above in place of its tares`}
          value={typed.overridesTares ?? false}
          onChange={(overridesTares) => onChange({ ...typed, overridesTares })}
        />
      )}
    </>
  );
}

function CorrectionForm({ session, recorded }: { session: string; recorded: SessionCalibration }) {
  const { channels, rigName } = recorded;
  const [typed, setTyped] = useState(channels.map(typedOf));
  const [passedOver, setPassedOver] = useState<string[]>([]);
  const [reason, setReason] = useState("");
  const benches = lab.value?.benches ?? [];
  const own = benches.find(({ rig }) => rig.name === rigName);

  const takePresent = async (benchId: string) => {
    const all = await get<CalibrationSummary[]>(`/benches/${benchId}/calibration`);
    const present = channels.map((old) =>
      all.find(
        ({ name, formula }) => name === old.name && (formula === undefined) === (old.formula === undefined),
      ),
    );
    setTyped(typed.map((old, i) => withPresent(old, present[i])));
    const isLost = ({ type }: Recorded, i: number) => !present[i] || (type && !present[i].type);
    setPassedOver(channels.filter(isLost).map(({ name }) => `“${name}”`));
  };
  const submit = async () => {
    const corrections = typed.map(({ percent, ...correction }) => ({
      ...correction,
      relativeU: percent && percent / 100,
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
      // The rig may have been renamed since.
      actions={(own ? [own] : benches).map(({ id, rig }) => (
        <Button key={id} onClick={() => takePresent(id)}>
          {own ? "Take the rig's present calibration" : `Take the calibration of ${rig.name}`}
        </Button>
      ))}
    >
      {channels.map((channel, i) => (
        <ChannelFields
          key={channel.name}
          recorded={channel}
          typed={typed[i]}
          onChange={(changed) => setTyped(typed.with(i, changed))}
        />
      ))}
      {passedOver.length > 0 && (
        <Notice tone="caution">
          The rig now has no calibration for {passedOver.join(" or ")}, so those figures were left as they
          are.
        </Notice>
      )}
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
