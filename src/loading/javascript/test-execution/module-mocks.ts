/** The modules that a test mocks, and which requests for them really get the mock. */
import { remember } from "../../../model/cache.js";
import type { Expression } from "../../../model/facts.js";
import { append } from "../../../model/graph.js";
import type { Target } from "../../../evaluator/javascript/run.js";
import { isAskedAgain, loadsAtTop, mayReload } from "./load-order.js";
import { mockCallsIn, type MockCall } from "./mock-calls.js";
import { isHoisted, refusalOf } from "./mocking-rules.js";
import { keyOf, type Request, type TestModules } from "./test-modules.js";

type Replacement =
  | { kind: "automatic" | "actual" }
  /** It is in force for only part of the file. */
  | { kind: "unknown" }
  /** `given` is a factory, or Vitest's options. */
  | { kind: "given"; file: string; given: Expression };

export type ModuleMock = Replacement & {
  target: Target;
  method: string;
  /** The modules that had taken the target before this mock was made. */
  tooLateFor: readonly string[];
  /** What a request gets if it does not get this one. */
  previous?: ModuleMock;
};

/** The last mock of each module, by `keyOf` the target. */
export type ModuleMocks = Map<string, ModuleMock>;

/** Why a request does not get a mock, as a part of a sentence. */
export function missOf(project: TestModules, mock: ModuleMock, request: Request): string | undefined {
  const isLate = mock.tooLateFor.includes(request.importer);
  return (
    refusalOf(project, mock.method, request) ??
    (isLate ? `${request.importer} has loaded the real one before the mock is made` : undefined)
  );
}

/** It may be one that asks for the real module. */
export function mockFor(project: TestModules, mocks: ModuleMocks, request: Request): ModuleMock | undefined {
  let mock = mocks.get(keyOf(request.target));
  while (mock && missOf(project, mock, request) !== undefined) mock = mock.previous;
  return mock;
}

/** A factory that makes no mention of any real module. */
export function standsAlone({ workspace }: TestModules, mock: ModuleMock | undefined): boolean {
  if (mock?.kind !== "given") return mock?.kind === "unknown";
  const { file, given } = mock;
  if (given.kind !== "lambda" || given.definition.parameters.length > 0) return false;
  return !/\b(import|require)(Actual|Mock)?\s*[(<]|\.\.\.\w*actual/i.test(
    workspace.read(file)?.slice(given.start, given.end) ?? "",
  );
}

/** Goes through the files as they load, until every mock is made, and notes who had each module by then. */
class Registration {
  readonly #takers = new Map<string, string[]>();
  readonly #visited = new Set<string>();
  #left: number;

  constructor(
    private readonly project: TestModules,
    private readonly calls: ReadonlyMap<string, readonly MockCall[]>,
    private readonly mocks: ModuleMocks,
  ) {
    this.#left = [...calls.values()].flat().length;
  }

  /** Unless it is `inOrder`, each mock is taken to come in time for every module. */
  visit(file: string, inOrder: boolean): void {
    if (this.#visited.has(file) || this.#left === 0) return;
    this.#visited.add(file);
    const { project } = this;
    const calls = this.calls.get(file) ?? [];
    const later = calls.filter((call) => !isHoisted(project, file, call));
    for (const call of calls) if (!later.includes(call)) this.#make(call, replacementOf(file, call), inOrder);
    const steps = [...(inOrder && this.#left > 0 ? loadsAtTop(project, file) : []), ...later];
    for (const step of steps.sort((a, b) => a.start - b.start)) {
      if ("method" in step) {
        this.#makeLater(file, step, inOrder);
        continue;
      }
      const request = { importer: file, how: step.how, target: project.resolve(file, step.specifier) };
      const key = keyOf(request.target);
      if (!isAskedAgain(project, file, step)) append(this.#takers, key, file);
      const isReal = (mockFor(project, this.mocks, request)?.kind ?? "actual") === "actual";
      if (isReal && "module" in request.target && (this.calls.has(key) || project.imports.leadsToGoal(key)))
        this.visit(key, true);
    }
  }

  #makeLater(file: string, call: MockCall, inOrder: boolean): void {
    const key = keyOf(call.target);
    const rivals = this.calls.get(file)?.filter((other) => keyOf(other.target) === key && !other.unmocks).length;
    const isPlain = ["jest", "vitest", "bun"].includes(this.project.run.runner) && call.method !== "setMock";
    if (inOrder && call.isAtTop && isPlain && (rivals ?? 0) < 2) this.#make(call, replacementOf(file, call), true);
    else if (call.unmocks && !this.mocks.has(key)) this.#left--;
    else this.#make(call, { kind: "unknown" }, inOrder);
  }

  #make({ target, method }: MockCall, replacement: Replacement, inOrder: boolean): void {
    const key = keyOf(target);
    const tooLateFor = inOrder ? [...(this.#takers.get(key) ?? [])] : [];
    this.mocks.set(key, { ...replacement, target, method, tooLateFor, previous: this.mocks.get(key) });
    this.#left--;
  }
}

function replacementOf(file: string, { given, unmocks }: MockCall): Replacement {
  return given ? { kind: "given", file, given } : { kind: unmocks ? "actual" : "automatic" };
}

const callsOfRuns = new WeakMap<TestModules, Map<string, MockCall[] | undefined>>();

function callsIn(project: TestModules, file: string): MockCall[] | undefined {
  const known = callsOfRuns.get(project) ?? new Map<string, MockCall[] | undefined>();
  callsOfRuns.set(project, known);
  return remember(known, file, () => mockCallsIn(project, file));
}

/** Bun runs all files in one process and never takes a mock back, so any other file's may be in force. */
function addLeakedMocks(project: TestModules, testFile: string, mocks: ModuleMocks): boolean {
  for (const file of project.run.files) {
    const calls = file === testFile ? [] : callsIn(project, file);
    if (!calls) return false;
    for (const { target, method } of calls)
      mocks.set(keyOf(target), { kind: "unknown", target, method, tooLateFor: [] });
  }
  return true;
}

/** Where the first test starts that makes a mock of its own, which the tests before it run without. */
export function firstMockingTest(project: TestModules, file: string): number | undefined {
  return callsIn(project, file)?.find((call) => isMadeByATest(project, file, call))?.inTest;
}

function isMadeByATest(project: TestModules, file: string, call: MockCall): boolean {
  return call.inTest !== undefined && !isHoisted(project, file, call);
}

/**
 * Adds the mocks of the set-up files, or of a test file and its helpers.
 * False if one names a module that cannot be worked out.
 */
export function addModuleMocks(
  project: TestModules,
  files: readonly string[],
  testFile: string | undefined,
  mocks: ModuleMocks,
  withTestsOwn = true,
): boolean {
  const calls = new Map<string, MockCall[]>();
  for (const file of files) {
    const found = callsIn(project, file);
    if (!found) return false;
    calls.set(
      file,
      withTestsOwn || file !== testFile ? found : found.filter((call) => !isMadeByATest(project, file, call)),
    );
  }
  if (testFile !== undefined && project.run.runner === "bun" && !addLeakedMocks(project, testFile, mocks)) return false;
  const registration = new Registration(project, calls, mocks);
  if (testFile !== undefined && !mayReload(project, files)) registration.visit(testFile, true);
  for (const file of files) registration.visit(file, false);
  return true;
}
