import { useState } from "preact/hooks";
import { capitalised } from "../../../core/label-text.ts";
import type { SpectrumView } from "../../../results/spectra/present.ts";
import { apiUrl } from "../state/api.ts";
import type { Query } from "../state/router.ts";
import { LinkButton } from "./buttons.tsx";
import { ChartCard } from "./chart-card.tsx";
import { Facts } from "./facts.tsx";
import { NumberField } from "./fields.tsx";
import { csvDialect } from "./save-file.ts";
import { Loaded } from "./states.tsx";
import { Card, Notice, Warnings } from "./surfaces.tsx";
import { TitledTable } from "./text-table.tsx";
import { useFollowing } from "./use-following.ts";

const FIELDS = { resolutionHz: "Resolution", rmsFromHz: "RMS from", rmsToHz: "RMS to" } as const;
type Asked = Partial<Record<keyof typeof FIELDS, number>>;

/** One channel's averaged density with its peaks and bands. `path` and `query` say of what. */
export function DensityCard({ path, query }: { path: string; query: Query }) {
  const [asked, setAsked] = useState<Asked>({});
  const spectrum = useFollowing<SpectrumView>(path, { ...query, ...asked });
  const allLines = (
    <LinkButton small download href={apiUrl(`${path}-lines`, { ...query, ...asked, dialect: csvDialect })}>
      All lines as CSV
    </LinkButton>
  );
  const fields = (
    <div class="fields">
      {(Object.keys(FIELDS) as (keyof Asked)[]).map((name) => (
        <NumberField
          key={name}
          label={FIELDS[name]}
          unit="Hz"
          min={name === "rmsFromHz" ? 0 : 1e-6}
          placeholder={name === "resolutionHz" ? "automatic" : "octaves"}
          value={asked[name]}
          onChange={(value) => setAsked({ ...asked, [name]: value })}
        />
      ))}
    </div>
  );
  if (spectrum.data === undefined && spectrum.error !== undefined && !spectrum.unreachable) {
    return (
      <Card title="Spectral density">
        <Notice>{spectrum.error}</Notice>
        {fields}
      </Card>
    );
  }
  return (
    <Loaded of={spectrum} loading="Averaging the spectrum…">
      {({ chart, facts, tables, warnings }) => (
        <ChartCard chart={chart} actions={allLines}>
          {fields}
          <Warnings warnings={warnings} />
          <Facts facts={Object.fromEntries(facts.map(([name, fact]) => [capitalised(name), fact]))} />
          {tables.map((table) => (
            <TitledTable key={table.title} {...table} />
          ))}
        </ChartCard>
      )}
    </Loaded>
  );
}
