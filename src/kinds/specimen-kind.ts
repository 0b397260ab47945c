import type { z } from "zod";
import type { LimitVerdict } from "../analysis/within-limits.ts";
import type { Chart } from "../charts/chart.ts";
import type { Measured } from "../core/measured.ts";
import type { Phrase } from "../core/phrase.ts";
import type { SCHEMA_PARTS } from "../core/schema-parts.ts";
import type { Fact } from "../documents/document.ts";
import type { Film } from "../models/specimen.ts";
import type { Capture, Role } from "./capture.ts";
import type { Quantity } from "./quantity.ts";
import type { Finding, Run, Units } from "./run.ts";
import type { Outputs, TestContext, TestKind } from "./test-kind.ts";
import type { Theory } from "./theory.ts";

export interface AnySpecimen {
  kind: string;
  name: string;
}

/** Schemas are built from these on demand, so that neither the page nor a plain analysis loads zod. */
export type SchemaParts = typeof SCHEMA_PARTS;

/** A number in the form that mounts a specimen. */
export interface FormField {
  key: string;
  /** The setting that holds it. A group is left out unless its first field is given. */
  group?: string;
  label: string;
  unit?: string;
  hint?: string;
  /** What leaving it empty means. A field with none is required. */
  placeholder?: string;
  min?: number;
  max?: number;
}

/** The settings of a plan's step that only some specimens take. */
export interface StepSettings {
  tensionN?: number;
  loadN?: number;
  relativeAmplitude?: number;
  rampS?: number;
  film?: Film;
}

export interface SpecimenVerdict {
  outcome: LimitVerdict;
  /** One sentence with the figures. */
  detail: string;
  /** How far the figure lies on the good side of the limit, as a share of it. */
  margin: number;
}

export interface SpecimenContext extends TestContext {
  /** The rig file's. */
  frame?: { complianceUmPerKn: number; relativeU: number };
}

/** All about one kind of specimen. docs/architecture.md shows how to add one. */
export interface SpecimenKind<
  Specimen extends AnySpecimen = AnySpecimen,
  Found extends Finding = Finding,
> extends Partial<Outputs<Found>> {
  /** The `kind` of its rigs, and what it is called. */
  id: string;
  /** Its place in lists. */
  order: number;
  /** "tension"; a "pluck"; what the Bench says while it waits; the button that sets it ringing. */
  words: { force: string; run: string; invitation: string; excite: string };
  /** The ids of the tests that its rig runs, the usual one first. */
  tests: string[];
  /** Of each list, its rig needs a channel in one of the roles. */
  roles: Role[][];
  steps: {
    takes: (keyof StepSettings)[];
    needs?: (keyof StepSettings)[];
    /** What a step asks for on this specimen, and the specimen as the step wants it mounted. `drawMm` gives that amplitude. */
    ready?(
      step: StepSettings,
      specimen: Specimen,
    ): { amplitudeMm?: number; drawMm?: number; specimen?: Specimen };
  };

  /** Absent for a rig that has no specimen. */
  settings?: {
    schema(parts: SchemaParts): z.ZodObject & z.ZodType<Specimen>;
    /** Its list in the catalogue. */
    catalogue: string;
    /** Those that describe the rig and the test, and so hold for the next part too. */
    mounting: string[];
    form: FormField[];
    /** Throws a RigError where settings that the schema allows cannot be meant. */
    check?(specimen: Specimen): void;
    /** What is taken for granted where a specimen comes from the catalogue alone, by the setting that would give it. */
    assumptions?(specimen: Specimen): Record<string, Phrase>;
    /** What tells it from others of its name: "0.1 mm film". */
    variant?(specimen: Specimen): string | undefined;
    /** For a report. */
    facts(specimen: Specimen): Fact[];
  };

  /** Runs one of its tests, and adds what that says of the specimen. */
  analyse?(test: TestKind, capture: Capture, specimen: Specimen, context: SpecimenContext): Finding[];
  /** Its load tests are converted to these units, and take the frame's give from the rig file. */
  units?: Units;
  /** Whether a result is of a run on this kind of specimen, where the result itself shows it. */
  owns?(result: Found): boolean;
  /** Whether a result's trace follows the square of the motion. */
  isSquared?(result: Found): boolean;
  /** The codes of warnings that are normal for it, and that reports leave out. */
  expectedWarnings?: string[];
  /** A quantity that depends on the amplitude, at which a plan may judge it. */
  atAmplitude?: {
    plan: string;
    symbol: string;
    of(result: Found, at: number): Measured | undefined;
    /** The result with that quantity stated at another amplitude. */
    restated<Result extends Found>(result: Result, at: number): Result;
  };
  /** What to average over repeats, in place of the test's own. */
  averaged?(results: Found[]): Quantity<Found>[];
  /** Against the specimen's own limit. */
  verdict?: { subject: string; of(result: Found, specimen: Specimen): SpecimenVerdict | undefined };
  /** What its runs measured, over the theory. */
  chart?(results: Run<Found>[], specimen: Specimen): Chart;
  theory?: Theory<Specimen, Found>;
}
