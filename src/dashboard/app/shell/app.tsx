import { useEffect, useErrorBoundary } from "preact/hooks";
import { messageOf } from "../../../core/rig-error.ts";
import { connection } from "../state/connection.ts";
import { currentUrl, partsOf, type View } from "../state/router.ts";
import { Empty, ErrorState, Page } from "../ui/index.ts";
import { Toasts } from "../ui/toast.tsx";
import { Banners } from "./banners.tsx";
import { Header } from "./header.tsx";
import { SignIn, TokenDialog } from "./sign-in.tsx";

const VIEWS = Object.values(import.meta.glob<View>("../views/*/view.tsx", { eager: true, import: "view" }));
const NAVIGATION = VIEWS.filter(({ order }) => order !== undefined).sort(
  (a, b) => Number(a.order) - Number(b.order),
);

const NOT_FOUND: View = {
  path: "",
  title: "No such page",
  component: () => (
    <Page title="No such page">
      <Empty title="There is nothing at this address">
        Check it, or go to the <a href="/">bench</a>.
      </Empty>
    </Page>
  ),
};

/** A view that fails takes nothing else with it: the navigation and Stop stay. */
function Shown({ view, parts }: { view: View; parts: string[] }) {
  const [error, reset] = useErrorBoundary((caught) => console.error(caught)) as [unknown, () => void];
  useEffect(() => {
    document.title = `${view.title} · rigscope`;
  }, [view]);
  if (error) return <ErrorState retry={reset}>This view met a fault: {messageOf(error)}</ErrorState>;
  return <view.component parts={parts} query={currentUrl.value.searchParams} />;
}

export function App() {
  const [path = NAVIGATION[0].path, ...parts] = partsOf(currentUrl.value);
  const view = VIEWS.find((each) => each.path === path) ?? NOT_FOUND;
  if (connection.value === "token-needed") return <SignIn />;
  return (
    <>
      <a class="skip-link" href="#view">
        Skip to the content
      </a>
      <header class="top">
        <Header views={NAVIGATION} current={view} />
        <Banners />
      </header>
      <main id="view" tabIndex={-1}>
        <Shown key={view.path} view={view} parts={parts} />
      </main>
      <TokenDialog />
      <Toasts />
    </>
  );
}
