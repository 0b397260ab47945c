import { readTypedNumber } from "../../../../core/number-text.ts";
import { NumberField } from "../../ui/index.ts";
import type { Selection } from "./selection.ts";

/** The greatest value of each number in a selection. None is negative. */
const MAX = { tolerance: 50, minAmplitude: 0.1, maxAmplitude: 0.1, at: 0.1, limit: Infinity };

type Name = keyof typeof MAX;

function numberIn(name: Name, text: string): number | undefined {
  const { value } = readTypedNumber(text);
  return value !== undefined && value >= 0 && value <= MAX[name] ? value : undefined;
}

export const hasMistypedNumber = (selection: Selection) =>
  (Object.keys(MAX) as Name[]).some((name) =>
    [selection[name] ?? []].flat().some((text) => text !== "" && numberIn(name, text) === undefined),
  );

interface SelectionNumberProps {
  name: Name;
  text?: string;
  onText: (text?: string) => void;
  label: string;
  unit?: string;
  placeholder: string;
}

/** What is mistyped stays in the selection as it is, so that it cannot pass for an empty field. */
export function SelectionNumber({ name, text = "", onText, ...field }: SelectionNumberProps) {
  return (
    <NumberField
      {...field}
      min={0}
      max={MAX[name]}
      value={text === "" ? undefined : (numberIn(name, text) ?? text)}
      onChange={(value) => onText(value?.toString())}
      onWrong={onText}
    />
  );
}
