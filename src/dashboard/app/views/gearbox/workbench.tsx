import { useMemo } from "preact/hooks";
import type { CalculationName } from "../../../../gearbox/calculations.ts";
import type { Example } from "../../../../gearbox/examples.ts";
import { Button, Card, Empty, setQuery } from "../../ui/index.ts";
import { DescriptionCard } from "./description-card.tsx";
import { changedText, documentOf, type Changes } from "./description-text.ts";
import { keepOwn, own } from "./own-description.ts";
import { Results } from "./results.tsx";
import { Settings } from "./settings.tsx";
import { TABS } from "./tabs.ts";

/** Published figures belong to the drive as the example has it, and a goal to its centre distance. */
function withoutStale(changes: Changes): Changes {
  const paths = Object.keys(changes);
  const changesDrive = paths.some((path) => /^(pair|load)\./.test(path));
  const dropsDistance =
    paths.includes("pair.centreDistanceMm") && changes["pair.centreDistanceMm"] === undefined;
  return {
    ...changes,
    ...(changesDrive && { "pair.published": undefined }),
    ...(dropsDistance && { "pair.goal": undefined }),
  };
}

interface WorkbenchProps {
  calculation: CalculationName;
  examples: Example[];
  /** The example that the address names. */
  chosen?: string;
}

/** The settings of one calculation beside its results. */
export function Workbench({ calculation, examples, chosen }: WorkbenchProps) {
  const tab = TABS[calculation];
  const named = (name?: string) => examples.find((example) => example.name === name);
  const example = named(chosen) ?? (own.value?.inUse ? undefined : named(tab.example));
  const text = example?.text ?? own.value?.text ?? "";
  const document = useMemo(() => documentOf(text), [text]);
  const missing = document ? tab.sections.filter((section) => !document.has(section)) : [];

  const setText = (changed: string) => {
    keepOwn({ text: changed, inUse: true });
    setQuery({ example: undefined });
  };
  const chooseExample = (name: string | undefined) => {
    if (own.value) keepOwn({ ...own.value, inUse: name === undefined });
    setQuery({ example: name });
  };
  const change = (changes: Changes) => document && setText(changedText(document, withoutStale(changes)));
  const addMissing = () => {
    const source = documentOf(named(tab.example)?.text ?? "");
    change(Object.fromEntries(missing.map((section) => [section, source?.get(section)])));
  };

  return (
    <div class="sidebar">
      <div class="gearbox-settings">
        <DescriptionCard
          {...{ text, examples }}
          example={example?.name}
          hasOwn={own.value !== undefined}
          onExample={chooseExample}
          onText={setText}
        />
        {document &&
          missing.length === 0 &&
          tab.groups.map((group) => (
            <Settings key={group} group={group} document={document} onChange={change} />
          ))}
      </div>
      {missing.length === 0 ? (
        <Results key={calculation} calculation={calculation} text={text} />
      ) : (
        <Card>
          <Empty title={`This description has no ${missing.join(" or ")} section`}>
            <p>Start from the example's settings, and then change them to yours.</p>
            <Button kind="primary" onClick={addMissing}>
              Add the example's settings
            </Button>
          </Empty>
        </Card>
      )}
    </div>
  );
}
