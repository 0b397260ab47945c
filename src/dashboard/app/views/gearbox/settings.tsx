import type { ComponentType } from "preact";
import { useState } from "preact/hooks";
import type { Document } from "yaml";
import { localTimeText } from "../../../../core/label-text.ts";
import { parseTypedNumber } from "../../../../core/number-text.ts";
import { GEAR_NAMES } from "../../../../models/gears/pair.ts";
import { STEELS, steelsOfGrade, type Steel } from "../../../../models/gears/steels.ts";
import { GROUPS, type GroupName, type NumberSetting } from "../../../shared/gearbox-fields.ts";
import type { BearingSession } from "../../../work/gearbox.ts";
import { Card, NumberField, SelectField, useApi } from "../../ui/index.ts";
import { settingAt, type Changes } from "./description-text.ts";

interface Editing {
  document: Document;
  onChange: (changes: Changes) => void;
}

function textAt(document: Document, path: string): string {
  const value = settingAt(document, path);
  return typeof value === "string" || typeof value === "number" ? String(value) : "";
}

/** Whatever is typed goes into the description, a mistake too, so that no result stands beside a field that it ignores. */
function Setting({ setting, document, onChange }: Editing & { setting: NumberSetting }) {
  const { path, replaces = [], ...field } = setting;
  const [wasEmptied, setEmptied] = useState(false);
  // Half of a pair cannot be left out. It takes the value that its field shows while empty, or none.
  const isHalfOfPair = /\.\d$/.test(path);
  const whenEmpty = isHalfOfPair ? (parseTypedNumber(field.placeholder ?? "") ?? null) : undefined;
  const change = (typed: number | string | undefined) => {
    setEmptied(typed === undefined);
    const replaced =
      typed === undefined ? [] : replaces.map((each): [string, undefined] => [each, undefined]);
    onChange({ ...Object.fromEntries(replaced), [path]: typed ?? whenEmpty });
  };
  const written = settingAt(document, path);
  const isShown =
    typeof written === "string" || (typeof written === "number" && !(wasEmptied && written === whenEmpty));
  const isChosen = isHalfOfPair && replaces.some((each) => settingAt(document, each) !== undefined);
  return (
    <NumberField
      {...field}
      placeholder={isChosen ? "chosen" : field.placeholder}
      value={isShown ? written : undefined}
      onChange={change}
      onWrong={change}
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

function labelOf({ specimen, variant, startedAt, simulated }: BearingSession): string {
  return `${specimen}, ${variant ? `${variant}, ` : ""}${localTimeText(startedAt)}${simulated ? " (simulated)" : ""}`;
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
