/** The two registries as types and as lists. */
import * as SPECIMEN_REGISTRY from "../specimens/registry.ts";
import * as TEST_REGISTRY from "../test-kinds/registry.ts";
import type { Finding, Run } from "../kinds/run.ts";
import type { SpecimenKind } from "../kinds/specimen-kind.ts";
import type { TestKind } from "../kinds/test-kind.ts";
import type { SetOf } from "../kinds/theory.ts";

export type TestId = keyof typeof TEST_REGISTRY;
export type RigKind = keyof typeof SPECIMEN_REGISTRY;

type FoundBy<Kind> = Kind extends TestKind<infer Found> ? Found : never;
type TestFinding = FoundBy<(typeof TEST_REGISTRY)[TestId]>;

type PartsOf<Kind> = Kind extends SpecimenKind<infer Specimen, infer Found> ? [Specimen, Found] : never;
type SpecimenParts = PartsOf<(typeof SPECIMEN_REGISTRY)[RigKind]>;

export type Specimen = SpecimenParts[0];

type KeysOf<Union> = Union extends unknown ? keyof Union : never;
type ValuesOf<Union, Key> = Union extends unknown ? Union[Key & keyof Union] : never;
type FieldsOf<Union, Keys extends PropertyKey> = { [Key in Keys]?: ValuesOf<Union, Key> };
/** Each member with the other members' fields as absent, so that they can be read without narrowing first. */
type Exclusive<Union, All = Union> = Union extends unknown
  ? Union & FieldsOf<Union, Exclude<KeysOf<All>, keyof Union>>
  : never;

/** What one pluck, tap or load cycle gave: a union on `test`, with what the specimen adds. */
export type RunResult = Run<Exclusive<TestFinding>> &
  FieldsOf<SpecimenParts[1], Exclude<KeysOf<SpecimenParts[1]>, KeysOf<TestFinding>>>;

/** The results of one specimen, if it is known, from one source. */
export type ResultSet = Omit<SetOf<Specimen, RunResult>, "specimen"> & { specimen?: Specimen };

/** The figures of several runs together, in the fields that hold one run's. */
export type Overall = FieldsOf<TestFinding, Exclude<KeysOf<TestFinding>, keyof Finding>>;

// A kind that is registered under a name other than its id does not compile.
const TEST_BY_ID: { [Id in TestId]: TestKind & { id: Id } } = TEST_REGISTRY;
const SPECIMEN_BY_ID: Record<RigKind, SpecimenKind> = SPECIMEN_REGISTRY;

const inOrder = <Kind extends { order: number }>(kinds: Kind[]) => kinds.sort((a, b) => a.order - b.order);

export const TESTS = inOrder(Object.values(TEST_BY_ID));
export const SPECIMENS = inOrder(Object.values(SPECIMEN_BY_ID));
export const TEST_IDS = TESTS.map(({ id }) => id);
export const RIG_KINDS = SPECIMENS.map(({ id }) => id as RigKind);

/** The kind of a rig that has no specimen. */
export const BARE_RIG = SPECIMEN_REGISTRY.generic.id as RigKind;

export const testKind = (id: TestId): TestKind => TEST_BY_ID[id];
export const specimenKind = (id: RigKind): SpecimenKind => SPECIMEN_BY_ID[id];
export const kindOf = (specimen: Specimen | undefined) => specimenKind(specimen?.kind ?? BARE_RIG);

/** A result of a kind that a later version stored is shown as one with no figures. */
export const testOf = ({ test }: Pick<RunResult, "test">): TestKind => TEST_BY_ID[test] ?? TESTS[0];

/** The kind of specimen that added to a result, if one did. */
export const ownerOf = (result: RunResult) => SPECIMENS.find((kind) => kind.owns?.(result));

/** The tests that a rig runs, the usual one first. */
export function testsOn({ tests }: SpecimenKind) {
  const listed = tests.flatMap((id) => TESTS.filter((test) => test.id === id));
  return [...listed, ...TESTS.filter((test) => test.suitsAnyRig && !listed.includes(test))];
}

const ramps = ({ drive }: TestKind) => drive.command === "ramp";

/** Its usual test loads the specimen and unloads it, where on other rigs the force is mostly held. */
export const cyclesLoad = (kind: SpecimenKind) => ramps(testsOn(kind)[0]);

export const canCycleLoad = (kind: SpecimenKind) => testsOn(kind).some(ramps);
