/** The analysis and the models as a library. docs/library.md describes it; nothing else is public. */

// Files
export { analyseFile } from "./bench/analyse/analyse-file.ts";
export type { AnalyseOptions, Analysis } from "./bench/analyse/analysis.ts";
export { readRecording } from "./formats/read-recording.ts";
export type { ReadOptions } from "./formats/table.ts";
export { readRigFile } from "./rig/rig-file.ts";
export type { Rig } from "./rig/rig-schema.ts";

// Analysis
export { analyseDecays } from "./analysis/decay/analyse-decays.ts";
export type { DampingLaw, Decay, DecayAnalysis, DecayOptions } from "./analysis/decay/types.ts";
export type { ChainResult, RunResult, Stiffness } from "./analysis/run-result.ts";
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
export type { Bearing, Chain, Film, Specimen } from "./models/specimen.ts";
export { catalogueBearing, catalogueChain } from "./bench/catalogue-specimens.ts";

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
