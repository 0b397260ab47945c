/** The one way from samples to results: for a live run, a replay, a session, a window and a file. */
import { distinctWarnings } from "../core/warning.ts";
import { inRigUnits, signalOf, type Capture } from "../kinds/capture.ts";
import type { SpecimenContext } from "../kinds/specimen-kind.ts";
import type { TestKind } from "../kinds/test-kind.ts";
import { atReadingsOf } from "../kinds/timing.ts";
import { kindOf, testKind, testsOn, type RunResult, type Specimen, type TestId } from "../runs/kinds.ts";
import { channelDoubts } from "./channel-doubts.ts";
import { doubtsAbout, setPointOf, unbrokenParts } from "./incidents.ts";

export interface AnalysisContext extends SpecimenContext {
  specimen?: Specimen;
  /** By default, whichever of the specimen's tests the samples show. */
  test?: TestId;
}

export type UnnumberedResult = Omit<RunResult, "run">;

/** Asking for a test that the specimen's own would stand in for, as a tap does for a decay, leaves the choice open. */
function testFor(capture: Capture, { specimen, test: wanted }: AnalysisContext): TestKind {
  const tests = testsOn(kindOf(specimen));
  const asked = wanted && testKind(wanted);
  const hasStandIn = tests.some(({ listName }) => listName === asked?.listName);
  if (asked && (tests.some((test) => test === asked) || !hasStandIn)) return asked;
  return tests.findLast((test) => test.recognises?.(capture)) ?? tests[0];
}

function resultsOf(part: Capture, test: TestKind, context: AnalysisContext) {
  const { specimen } = context;
  const kind = kindOf(specimen);
  // A file, whose test is always named, keeps its own units.
  const isOnRig = context.test === undefined && test.drive.command === "ramp";
  const read = test.needsForce ? part : atReadingsOf(part, signalOf(part));
  const capture = { ...((isOnRig && inRigUnits(read)) || read), setPointN: setPointOf(part) };
  const findings =
    specimen && kind.analyse && kind.tests.includes(test.id)
      ? kind.analyse(test, capture, specimen, context)
      : test.analyse(capture, context);
  return findings.map((finding) => {
    const doubts = [...doubtsAbout(finding, test, capture), ...channelDoubts(finding, test, capture)];
    const result = {
      ...finding,
      simulated: capture.simulated ?? false,
      setPointN: capture.setPointN,
      repeatBecause: doubts.find(({ spoils }) => spoils)?.message ?? finding.repeatBecause,
      warnings: distinctWarnings([
        ...doubts.map(({ code, message }) => ({ code, message })),
        ...finding.warnings,
      ]),
    };
    return { result: result as UnnumberedResult, hasFigures: test.figures(finding) !== undefined };
  });
}

/** One result for each run in a capture or, where there is none, one that says why to repeat it. */
export function analyse(capture: Capture, context: AnalysisContext = {}): UnnumberedResult[] {
  const found = unbrokenParts(capture).flatMap((stretch) => {
    const test = testFor(stretch, context);
    return unbrokenParts(stretch, test).flatMap((part) => resultsOf(part, test, context));
  });
  const runs = found.filter(({ hasFigures }) => hasFigures);
  return (runs.length > 0 ? runs : found.slice(0, 1)).map(({ result }) => result);
}

export function numbered(results: UnnumberedResult[], first = 1): RunResult[] {
  return results.map((result, index) => ({ run: first + index, ...result }) as RunResult);
}
