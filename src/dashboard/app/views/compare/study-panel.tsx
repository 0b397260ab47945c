import { capitalised } from "../../../../core/label-text.ts";
import type { Block } from "../../../../documents/document.ts";
import type { StudyAnswer } from "../../../work/study.ts";
import {
  Button,
  Card,
  ChartCard,
  Empty,
  Loaded,
  Notice,
  saveFile,
  SelectField,
  setQuery,
  SimulatedBadge,
  TitledTable,
  Warnings,
  type Remote,
} from "../../ui/index.ts";
import type { Selection } from "./selection.ts";
import { SelectionNumber } from "./typed-numbers.tsx";

function Question({ answer, selection }: { answer: StudyAnswer; selection: Selection }) {
  const { factors, quantities, by = "", within = "", quantity = "", study, hasAmplitude } = answer;
  const others = factors.filter((name) => name !== by);
  return (
    <div class="fields">
      <SelectField
        label="Quantity"
        options={quantities.map(({ id, label }) => ({ value: id, label: capitalised(label) }))}
        value={quantity}
        onChange={(quantity) => setQuery({ quantity, at: undefined, limit: undefined })}
      />
      <SelectField label="Group by" options={factors} value={by} onChange={(by) => setQuery({ by })} />
      {others.length > 0 && (
        <SelectField
          label="Apart for each"
          options={[{ value: "", label: "–" }, ...others]}
          value={within}
          onChange={(within) => setQuery({ within: within || undefined })}
        />
      )}
      {(hasAmplitude.includes(quantity) || selection.at !== undefined) && (
        <SelectionNumber
          name="at"
          label="At amplitude ȳ"
          placeholder="automatic"
          text={selection.at}
          onText={(at) => setQuery({ at })}
        />
      )}
      {(study?.axis !== undefined || selection.limit !== undefined) && (
        <SelectionNumber
          name="limit"
          label="Limit"
          unit={study?.quantity.unit}
          placeholder={String(study?.limit ?? "none")}
          text={selection.limit}
          onText={(limit) => setQuery({ limit })}
        />
      )}
    </div>
  );
}

function Figures({ blocks, csv }: { blocks: Block[]; csv: string }) {
  const save = () => saveFile("study.csv", new Blob([csv], { type: "text/csv" }));
  const download = (
    <Button kind="quiet" small label="Download the study's table as CSV" onClick={save}>
      CSV
    </Button>
  );
  return (
    <>
      {blocks.map(
        (block) => block.kind === "charts" && <ChartCard key="chart" chart={block.charts[0]} height={400} />,
      )}
      <Card title="Figures" actions={download}>
        {blocks.map(
          (block) =>
            block.kind === "table" && block.rows.length > 0 && <TitledTable key={block.title} {...block} />,
        )}
        <p class="muted">{blocks.map((block) => block.kind === "note" && block.text)}</p>
      </Card>
    </>
  );
}

interface AskedProps {
  selection: Selection;
  isMistyped: boolean;
}

const MISTYPED: Partial<StudyAnswer> = {
  refusal: "A number is mistyped. Correct or empty the field that is marked red.",
};

function Answer({ answer, selection, isMistyped }: AskedProps & { answer: StudyAnswer }) {
  const { by, quantity } = answer;
  const { study, findings, section, csv = "", refusal } = isMistyped ? MISTYPED : answer;
  if (by === undefined || quantity === undefined) {
    return (
      <Card>
        <Empty title="Nothing to group by yet">
          Tick sessions with good runs that differ in a factor, such as the lubricant or the hours run. A
          session gets its factors on the Bench, or later on its page in Sessions.
        </Empty>
      </Card>
    );
  }
  return (
    <div class="stack">
      <Card title="Study" actions={study?.simulated && <SimulatedBadge />}>
        <Question answer={answer} selection={selection} />
        {refusal !== undefined && <Notice tone="bad">{refusal}</Notice>}
        {findings?.map((text, index) => (
          <p key={text}>{index === 0 ? <strong>{text}</strong> : text}</p>
        ))}
        <Warnings warnings={study?.warnings ?? []} />
      </Card>
      {section && <Figures blocks={section.blocks} csv={csv} />}
    </div>
  );
}

/** The question, what it found, its figure and its tables. */
export function StudyPanel({ of, ...asked }: AskedProps & { of: Remote<StudyAnswer> }) {
  return (
    <Loaded of={of} loading="Studying…">
      {(answer) => <Answer answer={answer} {...asked} />}
    </Loaded>
  );
}
