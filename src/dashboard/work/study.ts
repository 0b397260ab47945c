/** The work behind Study in the Compare view. */
import type { CsvDialect } from "../../core/csv-text.ts";
import { messageOf, RigError } from "../../core/rig-error.ts";
import type { Warning } from "../../core/warning.ts";
import type { Section } from "../../documents/document.ts";
import type { CampaignOptions } from "../../kinds/theory.ts";
import type { Source } from "../../results/sources/read-sources.ts";
import { studyCsv, studyFindings, studySection } from "../../results/study/present.ts";
import { studyChoices, studyMeasurements, type Study } from "../../results/study/study.ts";
import { kindOf } from "../../runs/kinds.ts";
import { AS_FIELDS } from "../requests/wording.ts";

/** What is left out, or is not among the choices, gets a default. */
export interface StudyFields {
  by?: string;
  /** A second factor, each of whose values has groups and a trend of its own. */
  within?: string;
  quantity?: string;
  at?: number;
  limit?: number;
  dialect?: CsvDialect;
}

/** The choices come even with a refusal, so that another can be made. */
export interface StudyAnswer
  extends ReturnType<typeof studyChoices>, Pick<StudyFields, "by" | "within" | "quantity"> {
  /** The quantities that can be taken at an amplitude. */
  hasAmplitude: string[];
  study?: Study;
  findings?: string[];
  section?: Section;
  csv?: string;
  refusal?: string;
}

/** What a load cycle and a pluck are made for. */
const USUAL_QUANTITIES = ["secantNPerUm", "absorption"];

export function answerStudy(
  { sources, warnings, options }: { sources: Source[]; warnings: Warning[]; options: CampaignOptions },
  { at, limit, dialect, ...asked }: StudyFields,
): StudyAnswer {
  const choices = studyChoices(sources);
  const ids = choices.quantities.map(({ id }) => id);
  const by = choices.factors.find((name) => name === asked.by) ?? choices.factors.at(0);
  const within = choices.factors.find((name) => name === asked.within && name !== by);
  const quantity = [asked.quantity, ...USUAL_QUANTITIES].find((id) => id && ids.includes(id)) ?? ids.at(0);
  const hasAmplitude = sources.flatMap(({ specimen }) => kindOf(specimen).atAmplitude?.plan ?? []);
  const chosen = { ...choices, hasAmplitude: [...new Set(hasAmplitude)], by, within, quantity };
  if (by === undefined || quantity === undefined) return chosen;
  try {
    const question = { by: within ? [within, by] : by, quantity, referenceAmplitude: at, limit };
    const study = studyMeasurements(sources, { ...question, ...options });
    study.warnings.push(...warnings);
    return {
      ...chosen,
      study,
      findings: studyFindings(study),
      section: studySection(study),
      csv: studyCsv(study, dialect),
    };
  } catch (error) {
    if (!(error instanceof RigError)) throw error;
    return { ...chosen, refusal: messageOf(error, AS_FIELDS) };
  }
}
