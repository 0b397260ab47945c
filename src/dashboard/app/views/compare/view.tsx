import { useRef } from "preact/hooks";
import type { CampaignResult } from "../../../../results/compare/compare.ts";
import type { StudyAnswer } from "../../../work/study.ts";
import {
  apiUrl,
  Button,
  Card,
  csvDialect,
  Empty,
  LinkButton,
  Loaded,
  Loading,
  Page,
  post,
  Segmented,
  setQuery,
  useApi,
  useRemote,
  type View,
  type ViewProps,
} from "../../ui/index.ts";
import { ComparisonResult } from "./comparison-card.tsx";
import { SaveSpecimen } from "./save-specimen.tsx";
import { selectionIn } from "./selection.ts";
import { Sidebar, type Lists } from "./sidebar.tsx";
import { StudyPanel } from "./study-panel.tsx";
import { hasMistypedNumber } from "./typed-numbers.tsx";

function Compare({ query }: ViewProps) {
  const selection = selectionIn(query);
  const isEmpty = [selection.session, selection.shared].every(({ length }) => length === 0);
  const isMistyped = hasMistypedNumber(selection);
  const lists: Lists = { choices: useApi("/compare/choices"), shared: useApi("/compare/shared") };
  const isStudy = selection.ask === "study";
  // The study's own fields stay on the page while one is mistyped, so its last answer is kept.
  const asked = useRef(selection);
  if (!isMistyped) asked.current = selection;
  const study = useRemote(
    isStudy && !isEmpty
      ? (signal) => post<StudyAnswer>("/compare/study", { ...asked.current, dialect: csvDialect }, signal)
      : undefined,
    asked.current,
  );
  const result = useRemote(
    isEmpty || isMistyped || isStudy
      ? undefined
      : (signal) => post<CampaignResult>("/compare", selection, signal),
    selection,
  );
  const refresh = () => [lists.choices, lists.shared, result, study].forEach(({ reload }) => reload());
  const hasResult = !isEmpty && !isMistyped && (isStudy ? study.data?.study : result.data) !== undefined;
  const actions = (
    <>
      {hasResult && (result.loading || study.loading) && <Loading>Comparing…</Loading>}
      <Segmented
        label="Question"
        value={isStudy}
        options={[
          { value: false, label: "Models" },
          { value: true, label: "Study" },
        ]}
        onChange={(isAsked) =>
          setQuery({ ask: isAsked ? "study" : undefined, at: undefined, limit: undefined })
        }
      />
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
    <Page
      title="Compare"
      lead={
        isStudy
          ? "Does a factor matter? Group any sessions by it."
          : "Does the model hold? Set any sessions against the theory."
      }
      actions={actions}
    >
      <div class="sidebar">
        <Sidebar selection={selection} {...lists} />
        {isEmpty ? (
          <Card>
            <Empty title="Nothing chosen yet">
              Tick sessions, or add a file.{" "}
              {isStudy
                ? "A difference needs repeated runs in each group, and a trend three times or more."
                : "A verdict needs three runs, and several tensions or films make it sharper."}
            </Empty>
          </Card>
        ) : isStudy ? (
          <StudyPanel of={study} selection={selection} isMistyped={isMistyped} />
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
