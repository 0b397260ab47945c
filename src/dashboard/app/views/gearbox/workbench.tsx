import { useMemo } from "preact/hooks";
import type { CalculationName } from "../../../../gearbox/calculations.ts";
import type { Example } from "../../../../gearbox/examples.ts";
import { Button, Card, Empty, setQuery } from "../../ui/index.ts";
import { DescriptionCard } from "./description-card.tsx";
import { changedText, documentOf, type Changes } from "./description-text.ts";
import { keepOwn, ownInUse, ownTexts, showOwn } from "./own-description.ts";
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
  const ownText = ownTexts.value.get(ownInUse.value);
  const example = named(chosen) ?? (ownText === undefined ? named(tab.example) : undefined);
  const text = example?.text ?? ownText ?? "";
  const document = useMemo(() => documentOf(text), [text]);
  const missing = document ? tab.sections.filter((section) => !document.has(section)) : [];

  const keep = (changed: string, number?: number) => {
    keepOwn(changed, number);
    setQuery({ example: undefined });
  };
  // An edited example becomes one more of the user's own.
  const setText = (changed: string) => keep(changed, example ? undefined : ownInUse.value);
  const choose = (choice: string | number) => {
    showOwn(typeof choice === "number" ? choice : 0);
    setQuery({ example: typeof choice === "number" ? undefined : choice });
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
          shown={example?.name ?? ownInUse.value}
          onChoose={choose}
          onOpen={keep}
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
