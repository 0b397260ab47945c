import type { ComponentType } from "preact";
import { useState } from "preact/hooks";
import type { Document } from "yaml";
import { localTimeText } from "../../../../core/label-text.ts";
import { parseTypedNumber } from "../../../../core/number-text.ts";
import type { BearingSession } from "../../../../gearbox/view-calls.ts";
import { GEAR_NAMES } from "../../../../models/gears/pair.ts";
import { STEELS, steelsOfGrade, type Steel } from "../../../../models/gears/steels.ts";
import { Card, NumberField, SelectField, useApi } from "../../ui/index.ts";
import { settingAt, type Changes } from "./description-text.ts";
import { GROUPS, type GroupName, type NumberSetting } from "./tabs.ts";

interface Editing {
  document: Document;
  onChange: (changes: Changes) => void;
}

function textAt(document: Document, path: string): string {
  const value = settingAt(document, path);
  return typeof value === "string" || typeof value === "number" ? String(value) : "";
}

function Setting({ setting, document, onChange }: Editing & { setting: NumberSetting }) {
  const { path, replaces = [], ...field } = setting;
  // Half of a pair cannot be left out, so while its field is empty the description keeps the last value.
  const [emptiedAt, setEmptiedAt] = useState<number>();
  const written = parseTypedNumber(textAt(document, path));
  const isHalfOfPair = /\.\d$/.test(path);
  const change = (value: number | undefined) => {
    setEmptiedAt(value === undefined ? written : undefined);
    if (value === undefined && isHalfOfPair) return;
    const replaced =
      value === undefined ? [] : replaces.map((each): [string, undefined] => [each, undefined]);
    onChange({ ...Object.fromEntries(replaced), [path]: value });
  };
  return (
    <NumberField
      {...field}
      value={isHalfOfPair && written === emptiedAt ? undefined : written}
      onChange={change}
    />
  );
}

function ShiftGoal({ document, onChange }: Editing) {
  if (settingAt(document, "pair.centreDistanceMm") === undefined) return null;
  return (
    <SelectField
      label="Choose shifts for"
      value={textAt(document, "pair.goal") || "sliding"}
      options={[
        { value: "sliding", label: "Equal sliding" },
        { value: "stress", label: "Least stress" },
      ]}
      onChange={(goal) => onChange({ "pair.goal": goal })}
    />
  );
}

const nameOf = ({ grade, treatment }: Steel) => `${grade} ${treatment}`;

function Steels({ document, onChange }: Editing) {
  return GEAR_NAMES.map((gear) => {
    const treatment = textAt(document, `strength.${gear}.treatment`);
    const present = steelsOfGrade(textAt(document, `strength.${gear}.steel`)).find(
      (steel) => treatment === "" || steel.treatment === treatment,
    );
    const choose = (name: string) => {
      const steel = STEELS.find((each) => nameOf(each) === name);
      const path = `strength.${gear}`;
      onChange({
        [`${path}.steel`]: steel?.grade,
        [`${path}.treatment`]: steel?.treatment,
        [`${path}.hardnessHb`]: undefined,
      });
    };
    return (
      <div key={gear} class="gearbox-wide">
        <SelectField
          label={`Steel of the ${gear}`}
          value={present ? nameOf(present) : ""}
          options={STEELS.map(nameOf)}
          onChange={choose}
        />
      </div>
    );
  });
}

function labelOf({ specimen, startedAt, simulated }: BearingSession): string {
  return `${specimen}, ${localTimeText(startedAt)}${simulated ? " (simulated)" : ""}`;
}

function MeasuredSupport({ document, onChange }: Editing) {
  const { data: sessions = [] } = useApi<BearingSession[]>("/gearbox/sessions");
  const choose = (session: string) =>
    onChange({ "supports.a": undefined, "supports.a.session": session || undefined });
  return (
    <div class="gearbox-wide">
      <SelectField
        label="Or a bearing session"
        value={textAt(document, "supports.a.session")}
        options={[
          { value: "", label: "None" },
          ...sessions.map((each) => ({ value: each.name, label: labelOf(each) })),
        ]}
        hint={
          sessions.length === 0
            ? "Test a bearing on the Bench page, and its session is listed here."
            : undefined
        }
        onChange={choose}
      />
    </div>
  );
}

const CHOICES: Partial<Record<GroupName, ComponentType<Editing>>> = {
  Pair: ShiftGoal,
  "Steels and service": Steels,
  "Support A": MeasuredSupport,
};

/** One group of fields, which read and change the description. */
export function Settings({ group, ...editing }: Editing & { group: GroupName }) {
  const Choices = CHOICES[group];
  return (
    <Card title={group}>
      <div class="fields">
        {GROUPS[group].map((setting) => (
          <Setting key={setting.path} setting={setting} {...editing} />
        ))}
        {Choices && <Choices {...editing} />}
      </div>
    </Card>
  );
}
