import type { CampaignResult } from "../../../../results/compare/compare.ts";
import {
  apiUrl,
  Button,
  Card,
  Empty,
  LinkButton,
  Loaded,
  Loading,
  Page,
  post,
  useApi,
  useRemote,
  type View,
  type ViewProps,
} from "../../ui/index.ts";
import { ComparisonResult } from "./comparison-card.tsx";
import { SaveSpecimen } from "./save-specimen.tsx";
import { selectionIn } from "./selection.ts";
import { Sidebar, type Lists } from "./sidebar.tsx";
import { hasMistypedNumber } from "./typed-numbers.tsx";

function Compare({ query }: ViewProps) {
  const selection = selectionIn(query);
  const isEmpty = [selection.session, selection.shared].every(({ length }) => length === 0);
  const isMistyped = hasMistypedNumber(selection);
  const lists: Lists = { choices: useApi("/compare/choices"), shared: useApi("/compare/shared") };
  const result = useRemote(
    isEmpty || isMistyped ? undefined : (signal) => post<CampaignResult>("/compare", selection, signal),
    selection,
  );
  const refresh = () => [lists.choices, lists.shared, result].forEach(({ reload }) => reload());
  const hasResult = !isEmpty && !isMistyped && result.data !== undefined;
  const actions = (
    <>
      {hasResult && result.loading && <Loading>Comparing…</Loading>}
      <Button label="Refresh, to take in sessions and runs made since" onClick={refresh}>
        Refresh
      </Button>
      {hasResult && (
        <LinkButton kind="primary" href={apiUrl("/compare/report", selection)} download>
          Report
        </LinkButton>
      )}
    </>
  );
  return (
    <Page title="Compare" lead="Does the model hold? Set any sessions against the theory." actions={actions}>
      <div class="sidebar">
        <Sidebar selection={selection} {...lists} />
        {isEmpty ? (
          <Card>
            <Empty title="Nothing chosen yet">
              Tick sessions, or add a file. A verdict needs three runs, and several tensions or films make it
              sharper.
            </Empty>
          </Card>
        ) : isMistyped ? (
          <Card>
            <Empty title="A number is mistyped">Correct or empty the field that is marked red.</Empty>
          </Card>
        ) : (
          <Loaded of={result} loading="Comparing…">
            {(data) => (
              <ComparisonResult
                result={data}
                actions={(index) => <SaveSpecimen selection={selection} comparison={index} />}
              />
            )}
          </Loaded>
        )}
      </div>
    </Page>
  );
}

export const view: View = { path: "compare", title: "Compare", order: 4, component: Compare };
