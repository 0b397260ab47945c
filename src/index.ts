/** The analysis and the models as a library. docs/library.md describes it; nothing else is public. */

// Files and sessions
export { analysePath as analyseFile, readPath as readRecording } from "./results/sources/file-or-session.ts";
export type { Analysis } from "./results/analysis.ts";
export type { AnalyseOptions } from "./results/sources/file-capture.ts";
export type { ReadOptions } from "./formats/table/table.ts";
export { readRigFile } from "./rig/rig-file.ts";
export type { Rig } from "./rig/rig-schema.ts";

// Many of them together
export { compare, report, type CampaignRequest, type ReportRequest } from "./results/campaign/campaign.ts";
export type { CampaignResult } from "./results/compare/compare.ts";
export { study, type StudyRequest } from "./results/campaign/study.ts";
export type { Study } from "./results/study/study.ts";

// Analysis
export { analyseDecays } from "./analysis/decay/analyse-decays.ts";
export type { DampingLaw, Decay, DecayAnalysis, DecayOptions } from "./analysis/decay/types.ts";
export type { Stiffness } from "./analysis/stiffness/types.ts";
export type { RunResult, Specimen } from "./runs/kinds.ts";
export type { ChainResult } from "./specimens/chain/chain-result.ts";
export { analyseSpectra, type Density, type DensityOptions } from "./analysis/density/analyse-spectra.ts";
export { amplitudeSpectrum, type Spectrum } from "./analysis/spectrum.ts";
export {
  analyseStiffness,
  type LoadTest,
  type StiffnessAnalysis,
  type StiffnessOptions,
} from "./analysis/stiffness/analyse-stiffness.ts";

// Chains and bearings
export { leastStiffness, supportStiffness, thickestFilm } from "./models/bearing.ts";
export { absorptionInRange, CHAIN_MODELS, spanFrequencyHz, type ChainState } from "./models/chain.ts";
export { dampingMeasures } from "./models/damping.ts";
export type { Bearing, Chain, Film } from "./models/specimen.ts";
export { catalogueBearing, catalogueChain } from "./rig/catalogue-specimens.ts";

// Gears
export { engagementOf } from "./models/gears/engagement.ts";
export { equalLife } from "./models/gears/equal-life.ts";
export { pitchLoading, type Load } from "./models/gears/load.ts";
export { checkPair } from "./models/gears/pair-checks.ts";
export { involutePair, type Pair, type PairDesign } from "./models/gears/pair.ts";
export { chooseShifts } from "./models/gears/shifts.ts";
export { STEELS } from "./models/gears/steels.ts";
export { pairStrength } from "./models/gears/strength.ts";
export { supportLife } from "./models/gears/supports.ts";
export { synthesise } from "./models/gears/synthesis.ts";

// Shared
export type { Measured } from "./core/measured.ts";
export { formatMeasured } from "./core/number-text.ts";
export type { Channel, Recording, Signal } from "./core/recording.ts";
export { RigError } from "./core/rig-error.ts";
export type { Warning } from "./core/warning.ts";
