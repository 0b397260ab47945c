import type { ComponentChildren } from "preact";
import { useId, useState } from "preact/hooks";
import { withUnit } from "../../../core/label-text.ts";
import { readTypedNumber } from "../../../core/number-text.ts";

interface FieldProps<Value> {
  label: string;
  value: Value;
  onChange: (value: Value) => void;
  hint?: string;
  disabled?: boolean;
  /** For a field in a table, whose column names it. Screen readers still hear the label. */
  hideLabel?: boolean;
}

interface FrameProps extends Pick<FieldProps<unknown>, "label" | "hint" | "hideLabel"> {
  problem?: string;
  children: (control: { id: string; "aria-describedby"?: string }) => ComponentChildren;
}

function Field({ label, hint, hideLabel, problem, children }: FrameProps) {
  const id = useId();
  const remark = problem ?? hint;
  return (
    <div class="field">
      <label for={id} class={hideLabel ? "visually-hidden" : undefined}>
        {label}
      </label>
      {children({ id, "aria-describedby": remark ? `${id}-remark` : undefined })}
      {remark && (
        <small id={`${id}-remark`} class={problem ? "problem" : undefined} aria-live="polite">
          {remark}
        </small>
      )}
    </div>
  );
}

interface TextFieldProps extends FieldProps<string> {
  type?: "text" | "search" | "date" | "password";
  placeholder?: string;
  required?: boolean;
  /** Makes it several lines of monospaced text. */
  rows?: number;
  /** What is wrong with the text, in place of the hint. */
  problem?: string;
}

export function TextField({
  type = "text",
  rows,
  value,
  onChange,
  placeholder,
  required,
  disabled,
  ...frame
}: TextFieldProps) {
  const onInput = ({ currentTarget }: { currentTarget: { value: string } }) => onChange(currentTarget.value);
  // Preact types each kind of input on its own, and takes no union of them.
  const kind = { type } as { type: "text" };
  const shared = {
    value,
    onInput,
    placeholder,
    required,
    disabled,
    "aria-invalid": frame.problem !== undefined,
  };
  return (
    <Field {...frame}>
      {(control) =>
        rows ? (
          <textarea {...control} {...shared} rows={rows} spellcheck={false} />
        ) : (
          <input {...control} {...shared} {...kind} />
        )
      }
    </Field>
  );
}

interface NumberFieldProps extends Omit<FieldProps<number | undefined>, "value"> {
  /** Text is shown as it stands. */
  value: number | string | undefined;
  /** Takes text that is no fit number, in place of `onChange`. */
  onWrong?: (text: string) => void;
  unit?: string;
  min?: number;
  max?: number;
  placeholder?: string;
  required?: boolean;
}

function readNumber(text: string, { min, max }: NumberFieldProps): { value?: number; problem?: string } {
  if (text.trim() === "") return {};
  const { value, instead } = readTypedNumber(text);
  if (instead) return { problem: `The comma can be read two ways. Type ${instead}.` };
  if (value === undefined) return { problem: "Type a number, such as 1.5 or 1,5." };
  if (min !== undefined && value < min) return { problem: `Type at least ${min}.` };
  if (max !== undefined && value > max) return { problem: `Type at most ${max}.` };
  return { value };
}

/** Reads numbers as the command line does. Its value is undefined while it is empty or wrong, and a wrong one holds back its form. */
export function NumberField(props: NumberFieldProps) {
  const { label, unit, value, onChange, onWrong, hint, hideLabel, placeholder, required, disabled } = props;
  const [typed, setTyped] = useState("");
  // What was typed stays as it is for as long as it means the value.
  const text = readNumber(typed, props).value === value ? typed : String(value ?? "");
  const { problem } = readNumber(text, props);
  return (
    <Field label={withUnit(label, unit)} hint={hint} hideLabel={hideLabel} problem={problem}>
      {(control) => (
        <input
          {...control}
          {...{ placeholder, required, disabled }}
          ref={(input) => input?.setCustomValidity(problem ?? "")}
          class="number"
          inputMode="decimal"
          autocomplete="off"
          aria-invalid={problem !== undefined}
          value={text}
          onInput={({ currentTarget }) => {
            setTyped(currentTarget.value);
            const read = readNumber(currentTarget.value, props);
            if (read.problem && onWrong) onWrong(currentTarget.value);
            else onChange(read.value);
          }}
        />
      )}
    </Field>
  );
}

interface SelectFieldProps<Value> extends FieldProps<Value> {
  options: readonly (Value | { value: Value; label: string })[];
}

export function SelectField<Value extends string>({
  options,
  value,
  onChange,
  disabled,
  ...frame
}: SelectFieldProps<Value>) {
  const choices = options.map((option) =>
    typeof option === "string" ? { value: option, label: option } : option,
  );
  return (
    <Field {...frame}>
      {(control) => (
        <select
          {...control}
          value={value}
          disabled={disabled}
          onChange={({ currentTarget }) => onChange(choices[currentTarget.selectedIndex].value)}
        >
          {choices.map((choice) => (
            <option key={choice.value} value={choice.value}>
              {choice.label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

export function CheckField({
  label,
  value,
  onChange,
  disabled,
  hideLabel,
}: Omit<FieldProps<boolean>, "hint">) {
  return (
    <label class="check">
      <input
        type="checkbox"
        checked={value}
        disabled={disabled}
        onChange={({ currentTarget }) => onChange(currentTarget.checked)}
      />
      <span class={hideLabel ? "visually-hidden" : undefined}>{label}</span>
    </label>
  );
}
