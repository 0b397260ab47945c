import { useEffect } from "preact/hooks";
import { localTimeText } from "../../../../core/label-text.ts";
import { Card, LinkButton, Loaded, Loading, Notice, Page, Tabs, useAnnotations } from "../../ui/index.ts";
import { HandOverTab } from "./hand-over-tab.tsx";
import { isLatest, numbersIn, tabAddress, type SessionKey, type TabProps } from "./opened-session.ts";
import { RecordingTab } from "./recording-tab.tsx";
import { ReplayTab } from "./replay-tab.tsx";
import { RunsTab } from "./runs-tab.tsx";
import { SessionBadges } from "./session-badges.tsx";
import { useSessionDetail } from "./stored-lists.ts";

/** A session that is still recording is asked this often for its new runs. */
const REFRESH_MS = 5000;

const TABS = [
  { tab: undefined, label: "Runs", Content: RunsTab },
  { tab: "recording", label: "Recording", Content: RecordingTab },
  { tab: "replay", label: "Replay", Content: ReplayTab },
  { tab: "hand-over", label: "Hand over", Content: HandOverTab },
];

function Opened({ tab, ...props }: Omit<TabProps, "annotations"> & { tab?: string }) {
  const { of, detail } = props;
  const { summary, shown } = detail;
  const annotations = useAnnotations(of.session, of.revision);
  const current = TABS.find((each) => each.tab === tab) ?? TABS[0];
  const tabs = TABS.map((each) => ({
    href: tabAddress(of, each.tab),
    label: each.label,
    current: each === current,
  }));
  return (
    <Page
      title={`${shown.rig.specimen?.name ?? summary.original?.name ?? summary.rig}, ${localTimeText(summary.startedAt)}`}
      lead={[summary.rig, summary.operator, of.session].filter(Boolean).join(" · ")}
      badges={<SessionBadges summary={summary} />}
      actions={<Tabs label="Parts of the session" tabs={tabs} />}
    >
      {summary.state === "interrupted" && (
        <Notice tone="caution">
          This session was cut short by a crash, a power cut or a failing disk. All that reached the disk is
          here.
        </Notice>
      )}
      {!isLatest(detail) && (
        <Notice tone="caution">
          This is revision {shown.revision}, which has been superseded.{" "}
          <a href={tabAddress({ session: of.session }, tab)}>Show revision {summary.revision}</a>
        </Notice>
      )}
      {props.hasAllRuns || current.tab === undefined ? (
        <current.Content {...props} annotations={annotations} />
      ) : (
        <Card>
          <Loading />
        </Card>
      )}
    </Page>
  );
}

export function SessionPage({ name, tab, query }: { name: string; tab?: string; query: URLSearchParams }) {
  const of: SessionKey = { session: name, revision: numbersIn(query, "revision").at(0) };
  const detail = useSessionDetail(of);
  const isGrowing = detail.data?.summary.state === "recording" && tab === undefined;
  useEffect(() => {
    const timer = isGrowing && !detail.loading ? setTimeout(detail.reload, REFRESH_MS) : undefined;
    return () => clearTimeout(timer);
  }, [isGrowing, detail.loading]);

  if (detail.data)
    return <Opened of={of} detail={detail.data} hasAllRuns={detail.isWhole} tab={tab} query={query} />;
  return (
    <Page title="Session" lead={name} actions={<LinkButton href="/sessions">All sessions</LinkButton>}>
      <Card>
        <Loaded of={detail}>{() => null}</Loaded>
      </Card>
    </Page>
  );
}
