import { Page, WithBench, type View } from "../../ui/index.ts";

export const view: View = {
  path: "bench",
  title: "Bench",
  order: 1,
  component: ({ parts }) => (
    <WithBench path="bench" title="Bench" benchId={parts.at(0)}>
      {(bench, tabs) => (
        <Page title={bench.rig.name} actions={tabs}>
          {bench.status.trigger}
        </Page>
      )}
    </WithBench>
  ),
};
