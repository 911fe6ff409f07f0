/** The project as a test runner loads it: once with the set-up files, and again for what each test file changes. */
import type { ImportForm } from "../../../model/javascript/facts.js";
import type { ProjectModule } from "../../../model/modules.js";
import { constant, TRUE, UNKNOWN, type Slots, type Value } from "../../../model/values.js";
import { native } from "../../../model/wrappers.js";
import { PROCESS } from "../../../libraries/javascript/node.js";
import { propertiesOf } from "../../../libraries/javascript/standard-library/objects.js";
import { promiseOf } from "../../../libraries/javascript/standard-library/promises.js";
import { automock } from "../../../libraries/javascript/testing/automocks.js";
import { defineTestGlobals } from "../../../libraries/javascript/testing/frameworks.js";
import { attachRunner } from "../../../libraries/javascript/testing/runner.js";
import { resultOf } from "../../../evaluator/flow.js";
import { JavaScriptInterpreter, type LoadedJavaScript } from "../../../evaluator/javascript/interpreter.js";
import { actualModule, exportsOf } from "../../../evaluator/javascript/modules.js";
import { javascriptRunOf, type JavaScriptRun, type Target } from "../../../evaluator/javascript/run.js";
import type { RunOptions } from "../../../evaluator/run.js";
import type { Writes } from "../../../evaluator/store.js";
import { mockFor, type ModuleMock, type ModuleMocks } from "./module-mocks.js";
import { newSuite, recorderFor, type Suite } from "./suite.js";
import { keyOf, type Request, type TestModules } from "./test-modules.js";
import { TestRun, type Load } from "./test-run.js";

/** What takes a module's place. */
interface Stub {
  value: Value;
  /** What making it changed elsewhere. */
  writes?: Writes;
  /** The modules that making it loads. A runner loads the real one to see what an automock should hold. */
  loads: readonly Target[];
}

const UNKNOWN_STUB: Stub = { value: UNKNOWN, loads: [] };
const runsByScope = new WeakMap<object, TestRun>();

export class TestInterpreter extends JavaScriptInterpreter {
  readonly suite: Suite;
  /** The runs that loaded this interpreter's own files, in order. */
  readonly ownRuns: TestRun[] = [];
  readonly #own = new Map<string, LoadedJavaScript>();
  readonly #stubs = new Map<ModuleMock | string, Stub>();
  /** Modules that must load again here, because they lead to something that the base has otherwise. */
  readonly #changed: ReadonlySet<string>;
  /** What loading the own files evaluated. The runner keeps those modules, whatever a test file then mocks. */
  readonly #kept = new Set<string>();
  #isSettingUp = false;
  #writes: Writes;

  constructor(
    readonly project: TestModules,
    readonly mocks: ModuleMocks,
    readonly ownFiles: readonly string[],
    readonly base?: TestInterpreter,
  ) {
    super(project.workspace, { remap: (importer, specifier) => project.remap(importer, specifier) });
    this.suite = newSuite(base?.suite.hooks);
    this.#writes = base ? base.#writes : new Map<never, never>();
    const differences = [...mocks].flatMap(([key, mock]) => (base?.mocks.get(key) === mock ? [] : key));
    this.#changed = project.imports.above(base ? [...differences, ...ownFiles] : []);
  }

  /** Loads the own files. Each sees what the earlier ones changed, and so does any module, a test file's changes apart. */
  start(): this {
    this.#isSettingUp = !this.base;
    for (const file of this.ownFiles) {
      if ((this.mocks.get(file)?.kind ?? "actual") !== "actual" || this.#isKeptByBase(file)) continue;
      const { foreignWrites } = this.load(this.layout.moduleOf(file));
      if (!this.base || file !== this.ownFiles.at(-1)) this.#writes = foreignWrites;
    }
    this.#isSettingUp = false;
    return this;
  }

  override load(module: ProjectModule): LoadedJavaScript {
    const { path } = module;
    if (this.#isSettingUp) this.#kept.add(path);
    if (this.base && (!this.#changed.has(path) || this.#isKeptByBase(path))) return this.base.load(module);
    if (!this.ownFiles.includes(path)) return super.load(module);
    // Outside the loader, which would take a factory's look into the unfinished file for a cycle.
    const known = this.#own.get(path);
    if (known) return known;
    const job = this.startLoad(module, false);
    this.#own.set(path, job.loaded);
    const run = runsByScope.get(job.loaded.scope);
    if (run) this.ownRuns.push(run);
    job.execute();
    return job.loaded;
  }

  /** What a module certainly loads by `require` and `import()` while it loads. */
  loadsOf(module: ProjectModule): readonly Load[] {
    return runsByScope.get(this.load(module).scope)?.loads ?? [];
  }

  override namespaceOf(module: ProjectModule): Slots {
    return this.base?.namespaceOf(module) ?? super.namespaceOf(module);
  }

  override startRun(module: ProjectModule, options: RunOptions = {}): TestRun {
    const { project } = this;
    const isOwn = this.ownFiles.includes(module.path);
    const run = new TestRun(this, project, module, {
      declaredQueries: this.workspace.settings.databaseFunctions,
      trustedFile: isOwn ? module.path : undefined,
      ...options,
      logsImports: false,
    });
    runsByScope.set(run.globals, run);
    for (const [name, value] of Object.entries(environmentOf(project)))
      run.setAttribute(run.attribute(PROCESS, "env"), name, constant(value));
    if (isOwn) defineTestGlobals(run);
    run.store.adopt(this.#writes);
    run.hasPatched = false;
    attachRunner(run, {
      ...recorderFor(run, isOwn && options.logsImports ? this.suite : newSuite()),
      noteCall: (mock) => {
        run.assertions.noteCall(mock);
      },
      assertCalled: (mock) => {
        run.assertions.assertCalled(mock);
      },
      assertsSuccess: () => run.assertions.assertsSuccess,
      actualModule: (specifier) => loadActual(run, project.resolve(run.frame.file, specifier)),
      mockedModule: (specifier) => {
        const target = project.resolve(run.frame.file, specifier);
        const mock = this.mocks.get(keyOf(target));
        return exportsOf(run, this.#take(run, this.#stubOf(target, mock?.kind === "actual" ? undefined : mock)));
      },
    });
    return run;
  }

  override substitute(run: JavaScriptRun, target: Target, how: ImportForm, importer: string): Value | undefined {
    const request = { importer, how, target };
    // Bun writes a mock over the exports of a module that has loaded already.
    const patch = this.project.run.runner === "bun" ? this.mocks.get(keyOf(target)) : undefined;
    const stub = patch ? this.#stubOf(target, patch) : this.stubFor(request);
    if (run instanceof TestRun && how !== "import") {
      if (!stub && run.hasPatched && "module" in target && !this.project.isTestCode(target.module.path)) return UNKNOWN;
      if (run.effects.doubt === 0) run.loads.push({ target, trace: run.trace(), request });
    }
    return stub && this.#take(run, stub);
  }

  stubFor(request: Request): Stub | undefined {
    const { target } = request;
    const mock = mockFor(this.project, this.mocks, request);
    const isMocked = mock ? mock.kind !== "actual" : this.project.isMockedUnasked(target);
    return isMocked ? this.#stubOf(target, mock) : undefined;
  }

  #take(run: JavaScriptRun, { value, writes }: Stub): Value {
    for (const [slots, entries] of writes ?? []) {
      const fresh = [...entries].filter(([key]) => !run.store.foreignWrites.get(slots)?.has(key));
      if (!run.store.owns(slots)) run.store.adopt(new Map([[slots, new Map(fresh)]]));
    }
    return value;
  }

  /** With no `mock`, an automatic one. */
  #stubOf(target: Target, mock: ModuleMock | undefined): Stub {
    if (this.base && !this.#changed.has(keyOf(target))) return this.base.#stubOf(target, mock);
    const key = mock ?? keyOf(target);
    const known = this.#stubs.get(key);
    if (known) return known;
    // Making it may lead back to it.
    this.#stubs.set(key, UNKNOWN_STUB);
    let made: Stub | undefined;
    try {
      return (made = resultOf(() => this.#make(target, mock)) ?? UNKNOWN_STUB);
    } finally {
      if (made) this.#stubs.set(key, made);
      else this.#stubs.delete(key);
    }
  }

  #isKeptByBase(file: string): boolean {
    return this.base !== undefined && this.base.#kept.has(file);
  }

  #make(target: Target, mock: ModuleMock | undefined): Stub {
    if (mock?.kind === "given") return this.#runFactory(mock);
    if (mock?.kind === "unknown") return UNKNOWN_STUB;
    const manual = this.project.manualMockOf(target);
    if (manual !== undefined) {
      const module = this.layout.moduleOf(manual);
      return { value: { kind: "module", module }, loads: [] };
    }
    if (!("module" in target)) return UNKNOWN_STUB;
    const run = this.startRun(target.module);
    return { value: automock(run, loadActual(run, target)), loads: [target] };
  }

  #runFactory({ target, file, given, tooLateFor }: ModuleMock & { kind: "given" }): Stub {
    const module = this.layout.moduleOf(file);
    const run = this.startRun(module);
    const scope = this.#own.get(file)?.scope ?? (this.base && this.base.#own.get(file)?.scope);
    if (scope) run.frame.scope = { kind: "function", module, slots: run.newSlots(), parent: scope };
    const factory = run.evaluate(given);
    const importOriginal = native("importOriginal", ({ machine }) =>
      promiseOf(machine, loadActual(javascriptRunOf(machine), target)),
    );
    const spies = run.ownAttribute(factory, "spy");
    const value = spies
      ? spied(run, loadActual(run, target), run.truth(spies) === true)
      : run.settle(run.call(factory, { positional: [importOriginal] }));
    if (this.project.run.runner === "bun" && tooLateFor.length > 0) keepRealExports(run, value, target);
    // Left empty, it would be taken for a registry that other code fills.
    if (value.kind === "instance") run.write(value.slots, "%mock", TRUE);
    const loads = run.loads.map((load) => load.target);
    return run.effects.unreliable ? UNKNOWN_STUB : { value, writes: run.store.foreignWrites, loads };
  }
}

/** The exports that a mock leaves out stay as they were in a module that Bun had loaded. */
function keepRealExports(run: JavaScriptRun, mock: Value, target: Target): void {
  if (mock.kind !== "instance" || !("module" in target)) return;
  const { entries, complete } = propertiesOf(run, mock);
  const real = actualModule(run, target);
  if (!complete) return;
  const leftOut = run.language.namesOf(run, target.module).names.filter((name) => !entries.has(name));
  if (leftOut.length === 0) return;
  for (const name of leftOut) run.write(mock.slots, name, run.attribute(real, name));
  // The module's own functions see the mocks too.
  for (const [name, value] of entries) {
    const declaration = run.modules.linker.declarationOf(target.module, name);
    if (declaration?.module === target.module)
      run.write(run.modules.load(target.module).scope.slots, declaration.local, value);
  }
}

function spied(run: JavaScriptRun, actual: Value, callsThrough: boolean): Value {
  return callsThrough && actual.kind === "external" ? actual : automock(run, actual, callsThrough);
}

function loadActual(run: JavaScriptRun, target: Target): Value {
  if (run instanceof TestRun && run.effects.doubt === 0) run.loads.push({ target, trace: run.trace() });
  return exportsOf(run, actualModule(run, target));
}

function environmentOf({ run }: TestModules): Record<string, string> {
  const byRunner: Record<string, Record<string, string> | undefined> = {
    jest: { NODE_ENV: "test", JEST_WORKER_ID: "1" },
    vitest: { NODE_ENV: "test", VITEST: "true" },
    bun: { NODE_ENV: "test" },
  };
  const { NODE_ENV } = run.command?.env ?? {};
  return { ...byRunner[run.runner], ...(NODE_ENV && { NODE_ENV }) };
}
