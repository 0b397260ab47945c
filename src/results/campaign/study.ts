import { RigError } from "../../core/rig-error.ts";
import { readCampaign, type CampaignRequest, type Paths } from "./campaign.ts";
import { readingWarnings } from "../sources/read-sources.ts";
import { studyMeasurements, type Study, type StudyQuestion } from "../study/study.ts";

export type StudyRequest = CampaignRequest & StudyQuestion;

/** Groups a quantity by factors. Rejects with a RigError where there is nothing to study. */
export async function study(paths: Paths, request: StudyRequest): Promise<Study> {
  // A script in plain JavaScript may leave them out.
  if (!request?.by || !request.quantity) {
    const example = '{ by: "lubricant", quantity: "friction" }';
    throw new RigError(
      "incomplete-study",
      `A study needs a factor and a quantity. Give by and quantity, as in ${example}.`,
    );
  }
  const { sources, warnings, options } = await readCampaign(paths, request);
  const result = studyMeasurements(sources, { ...request, ...options });
  return { ...result, warnings: [...result.warnings, ...warnings, ...sources.flatMap(readingWarnings)] };
}
