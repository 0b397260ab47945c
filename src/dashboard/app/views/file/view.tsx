import { useEffect, useState } from "preact/hooks";
import { testKind } from "../../../../runs/kinds.ts";
import type { DroppedAnalysis, FilePreview } from "../../../work/dropped-file.ts";
import {
  address,
  DensityCard,
  FileDrop,
  LinkButton,
  Loaded,
  mayControl,
  missingField,
  navigate,
  Notice,
  Page,
  role,
  upload,
  useApi,
  type View,
  type ViewProps,
} from "../../ui/index.ts";
import { importSession } from "../sessions/import-session.ts";
import { AnalysisChoices, ColumnChoices, FormatChoices } from "./choices.tsx";
import { Outcome } from "./outcome.tsx";
import { Confirmation, SignalPlot } from "./preview.tsx";
import { settingsOf, type Settings } from "./settings.ts";

const TITLE = "Open a file";
/** Each request reads the file again, so none is sent in the middle of typing or dragging. */
const SETTLE_MS = 250;

function useSettled(settings: Settings): Settings {
  const [settled, setSettled] = useState(settings);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(settings), SETTLE_MS);
    return () => clearTimeout(timer);
  }, [JSON.stringify(settings)]);
  return settled;
}

/** A session that a colleague sent has its columns already, and belongs with the other sessions. */
async function open([dropped]: File[]): Promise<void> {
  if (/\.rigscope$/i.test(dropped.name)) await importSession(dropped);
  else navigate(address(["file"], { file: await upload(dropped) }));
}

function Drop() {
  return (
    <Page title={TITLE} lead="Damping or stiffness from another instrument's recording.">
      {role.value === "view" && <Notice>Opening a file needs the control token.</Notice>}
      <FileDrop label="Drop a recording here, or choose one" onFiles={open} disabled={!mayControl.value}>
        CSV and other text, serial logs, Excel, MATLAB, NumPy, LabVIEW .lvm and TDMS, WAV, UFF 58, or a
        .rigscope session. You will see how it is read before it is analysed.
      </FileDrop>
    </Page>
  );
}

/** The spectrum goes with every test of a vibration, and with any refusal, whose cause it often shows. */
function Analysed({ settings, preview }: { settings: Settings; preview: FilePreview }) {
  const analysed = useApi<DroppedAnalysis>("/files/analysis", settings);
  const { run, ...reading } = settings;
  const hasSpectrum = analysed.data ? !testKind(preview.test).timeIsOptional : analysed.error !== undefined;
  return (
    <>
      <Loaded of={analysed} loading="Analysing…">
        {(analysis) => <Outcome {...{ analysis, settings }} />}
      </Loaded>
      {hasSpectrum && (
        <DensityCard path="/files/spectrum" query={{ ...reading, signal: preview.chosen?.signal.number }} />
      )}
    </>
  );
}

function Confirmed({ settings, preview }: { settings: Settings; preview: FilePreview }) {
  const missing = missingField(settings, preview.names);
  if (missing)
    return <Notice tone="caution">Give “{missing}”. Every figure of the specimen rests on it.</Notice>;
  return <Analysed preview={preview} settings={{ ...settings, test: settings.test ?? preview.test }} />;
}

function OpenFile({ settings, isConfirmed }: { settings: Settings; isConfirmed: boolean }) {
  const settled = useSettled(settings);
  const { fromS, toS, lowHz, highHz, setPointN, run, mounting, frame, ...reading } = settled;
  const name = settings.file?.split("/").at(-1) ?? TITLE;
  return (
    <Page title={name} actions={<LinkButton href={address(["file"])}>Open another file</LinkButton>}>
      <Loaded of={useApi<FilePreview>("/files/preview", reading)} loading="Reading the file…">
        {(preview) => (
          <div class="sidebar">
            <div class="stack">
              {preview.columns.length > 0 && <ColumnChoices {...{ settings, preview }} />}
              {preview.columns.length > 0 && <AnalysisChoices {...{ settings, preview }} />}
              <FormatChoices {...{ settings, preview }} />
            </div>
            <div class="stack">
              {(!isConfirmed || preview.problem) && <Confirmation preview={preview} />}
              <SignalPlot {...{ settings, preview }} />
              {isConfirmed && !preview.problem && <Confirmed preview={preview} settings={settled} />}
            </div>
          </div>
        )}
      </Loaded>
    </Page>
  );
}

function FileView({ query }: ViewProps) {
  const settings = settingsOf(query);
  return settings.file ? (
    <OpenFile key={settings.file} settings={settings} isConfirmed={query.has("confirmed")} />
  ) : (
    <Drop />
  );
}

export const view: View = { path: "file", title: TITLE, order: 5, component: FileView };
