import type { CalculationName } from "../../../../gearbox/calculations.ts";
import type { Example } from "../../../../gearbox/examples.ts";
import { address, Loaded, Page, Tabs, useApi, type View, type ViewProps } from "../../ui/index.ts";
import "./gearbox.css";
import { TABS } from "./tabs.ts";
import { Workbench } from "./workbench.tsx";

const isCalculation = (name: string): name is CalculationName => Object.hasOwn(TABS, name);

function Gearbox({ parts: [part = ""], query }: ViewProps) {
  const calculation = isCalculation(part) ? part : "pair";
  const examples = useApi<Example[]>("/gearbox/examples");
  const tabs = Object.entries(TABS).map(([name, { label }]) => ({
    href: address(["gearbox", name]),
    label,
    current: name === calculation,
  }));
  return (
    <Page title="Gearbox" lead={TABS[calculation].lead} actions={<Tabs label="Calculations" tabs={tabs} />}>
      <Loaded of={examples}>
        {(data) => (
          <Workbench calculation={calculation} examples={data} chosen={query.get("example") ?? undefined} />
        )}
      </Loaded>
    </Page>
  );
}

export const view: View = { path: "gearbox", title: "Gearbox", order: 6, component: Gearbox };
