/** All that a view is built from. */
export { apiUrl, get, post, upload, useApi, useRemote, type Remote } from "../state/api.ts";
export { command, isLive, lab, mayControl, role } from "../state/connection.ts";
export { theme } from "../state/preferences.ts";
export { address, navigate, setQuery, type View, type ViewProps } from "../state/router.ts";
export {
  ExcludeDialog,
  IdentifyDialog,
  NoteDialog,
  NoteList,
  useAnnotations,
  type Annotations,
} from "./annotations.tsx";
export { Button, LinkButton, Segmented, Tabs } from "./buttons.tsx";
export { channelLabel } from "./channel-label.ts";
export { ChartCard } from "./chart-card.tsx";
export { DensityCard } from "./density-card.tsx";
export { Dialog } from "./dialog.tsx";
export { Facts, grouped, linkFacts } from "./facts.tsx";
export { CheckField, NumberField, SelectField, TextField } from "./fields.tsx";
export { FileDrop } from "./file-drop.tsx";
export { Form } from "./form.tsx";
export {
  identificationDraft,
  IdentificationFields,
  typedIdentification,
  type IdentificationDraft,
} from "./identification-fields.tsx";
export { LimitFields } from "./limit-fields.tsx";
export { useLiveData, type LiveData } from "./live-data.ts";
export { LiveTraces } from "./live-traces.tsx";
export { Plot, type Span } from "./plot.tsx";
export { Readout, Readouts } from "./readouts.tsx";
export { RepeatsTable } from "./repeats-table.tsx";
export { runColumns, runRemark } from "./run-columns.tsx";
export { RunReadouts } from "./run-readouts.tsx";
export { csvDialect, saveFile } from "./save-file.ts";
export { saveToRig } from "./save-to-rig.ts";
export { sensitivityOf, tidied, type Sensitivity } from "./sensitivity.ts";
export { useShortcut } from "./shortcut.ts";
export { missingField, MountingChoice, withEntry } from "./specimen-choice.tsx";
export { draftOf, kindNamed, mountingOf, SpecimenFields, type SpecimenDraft } from "./specimen-fields.tsx";
export { Empty, ErrorState, Loaded, Loading } from "./states.tsx";
export { Badge, Card, Lamp, Notice, Page, SimulatedBadge, Warnings, type Tone } from "./surfaces.tsx";
export { Table, type Column } from "./table.tsx";
export { TitledTable } from "./text-table.tsx";
export { toast } from "./toast.tsx";
export { useFollowing } from "./use-following.ts";
export { WithBench } from "./with-bench.tsx";
