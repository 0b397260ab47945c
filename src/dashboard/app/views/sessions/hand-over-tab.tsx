import { useState } from "preact/hooks";
import type { CsvDialect } from "../../../../core/csv-text.ts";
import type { DownloadKind } from "../../../../results/archive/downloads.ts";
import { apiUrl, Card, csvDialect, LinkButton, Notice, SelectField } from "../../ui/index.ts";
import { isLatest, type TabProps } from "./opened-session.ts";

const DIALECTS: { value: CsvDialect; label: string }[] = [
  { value: "comma", label: "Comma, with a decimal point: 1.5,2.5" },
  { value: "semicolon", label: "Semicolon, with a decimal comma: 1,5;2,5" },
];

export function HandOverTab({ of: { session }, detail }: TabProps) {
  const [dialect, setDialect] = useState(csvDialect);
  const link = (kind: DownloadKind) => apiUrl("/sessions/download", { session, kind, dialect });
  return (
    <>
      {!isLatest(detail) && <Notice>The report and the tables are made from the latest revision.</Notice>}
      <div class="columns">
        <Card title="For a reader">
          <p>One zip with the report, the results and samples as CSV, and every figure.</p>
          <div class="row">
            <SelectField label="CSV separator" value={dialect} options={DIALECTS} onChange={setDialect} />
          </div>
          <div class="row">
            <LinkButton kind="primary" download href={link("everything")}>
              Download report, CSV and figures
            </LinkButton>
            <LinkButton newTab href={link("report")}>
              View the report
            </LinkButton>
            <LinkButton download href={link("results")}>
              Results (CSV)
            </LinkButton>
            <LinkButton download href={link("samples")}>
              Samples (CSV)
            </LinkButton>
          </div>
        </Card>
        <Card title="For a colleague with rigscope">
          <p>
            The whole session as one file: every byte that the rig sent or the original file, the calibration,
            the revisions and the notes.
          </p>
          <p class="muted">
            They drop it on their Sessions page, or name it wherever a command takes a session, as in{" "}
            <code>rigscope replay FILE</code>.
          </p>
          <div class="row">
            <LinkButton kind="primary" download href={link("session")}>
              Download the session
            </LinkButton>
          </div>
        </Card>
      </div>
    </>
  );
}
