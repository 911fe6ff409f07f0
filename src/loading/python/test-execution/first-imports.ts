/** A module that a test is the first to import takes its names as the test has patched them, and keeps them. */
import { remember } from "../../../model/cache.js";
import type { ProjectModule } from "../../../model/modules.js";
import { isSame, UNKNOWN, type Value } from "../../../model/values.js";
import { expressionsIn, statementsInScope } from "../../../model/walk.js";
import type { Statement } from "../../../model/facts.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { textMatches } from "../../../project/text-search.js";
import { knowledge } from "../../../evaluator/python/knowledge.js";
import type { PythonRun } from "../../../evaluator/python/run.js";
import { readOriginal } from "../../../evaluator/store.js";
import { startUpStepOf } from "../django/start-up.js";
import { importsAtLoad, modulesImportedBy } from "../load-order.js";
import { rootUrlconf } from "../replay/django-start-up.js";
import { flatten, isDeferrable } from "../replay/events.js";
import type { Suite } from "./suite.js";
import type { Test } from "./tests.js";

/** The statements that run as a module loads, with those of its classes. */
function runAtLoad(body: Statement[]): Statement[] {
  return statementsInScope(body).flatMap((statement) =>
    statement.kind === "class" ? [statement, ...runAtLoad(statement.definition.body)] : statement,
  );
}

const LOADS_AGAIN = /\breload\(|\bsys\.modules\b/;

export class FirstImports {
  readonly #loaded = new Set<string>();
  readonly #mayLoadAgain: boolean;
  /** While the test's files load: the names that their top level has patched, for each module. */
  #earlyPatches: Map<string, Set<string>> | undefined = new Map();

  constructor(
    private readonly run: PythonRun,
    private readonly suite: Suite,
    test: Test,
  ) {
    const { interpreter, module, pytest } = suite;
    const { workspace, layout } = interpreter;
    for (const earlier of suite.loadedFor(test).toReversed()) this.#collect(earlier);
    // Django's own runner goes on to run the system checks.
    const urlconf = pytest ? undefined : rootUrlconf(workspace, layout.projectOf(module.path));
    if (urlconf) this.#loadOnce(urlconf);
    this.#earlyPatches = undefined;
    this.#mayLoadAgain = textMatches(workspace, module.path, LOADS_AGAIN);
  }

  /** The running code needs a module. */
  load(module: ProjectModule): void {
    if (this.#mayLoadAgain && this.#loaded.has(module.path)) this.#bindPatches(module);
    else this.#loadOnce(module);
  }

  /** Test code may patch as it loads, before some of its own imports. */
  #collect(module: ProjectModule): void {
    const { interpreter } = this.suite;
    const { scope, events } = interpreter.load(module);
    this.#loaded.add(module.path);
    for (const event of flatten(events)) {
      if ("trace" in event && !isDeferrable(event)) for (const each of modulesImportedBy(event)) this.#loadOnce(each);
      if (event.kind === "patch" && this.#earlyPatches) {
        const names = remember(this.#earlyPatches, event.module.path, () => new Set<string>());
        // The next write puts the original back.
        if (!names.delete(event.name)) names.add(event.name);
      } else if (event.kind === "importName") {
        const found = this.#patchesIn(event.module).find(({ name }) => name === event.name);
        for (const local of found ? this.#namesHolding(module, found.name, found.original) : [])
          this.run.write(scope.slots, local, UNKNOWN);
      }
    }
  }

  /** If a module is not there yet it loads now, after those that it imports. */
  #loadOnce(module: ProjectModule): void {
    const { interpreter } = this.suite;
    if (this.#loaded.has(module.path)) return;
    this.#loaded.add(module.path);
    if (startUpStepOf(interpreter.workspace, module.path)) return;
    for (const earlier of [...interpreter.layout.parentsOf(module), ...importsAtLoad(interpreter, module)])
      this.#loadOnce(earlier);
    this.#bindPatches(module);
  }

  #bindPatches(module: ProjectModule): void {
    const { run } = this;
    const { interpreter } = this.suite;
    const { scope, events } = interpreter.load(module);
    const patches = new Map<string, Value>();
    for (const [name, value] of scope.slots.values) {
      const patch = !this.#earlyPatches && value.kind === "external" && run.read(knowledge.overrides, value.name);
      if (patch) patches.set(name, patch);
    }
    for (const event of flatten(events)) {
      if (event.kind !== "importName" && event.kind !== "importAll" && event.kind !== "read") continue;
      for (const { name, original, patch } of this.#patchesIn(event.module)) {
        if (event.kind !== "importAll" && event.name !== name) continue;
        // What the load made of the patch is not known, as it was evaluated without.
        if (event.kind === "read") run.doubtTheRest();
        else for (const local of this.#namesHolding(module, name, original)) patches.set(local, patch);
      }
    }
    if (patches.size === 0 || module.file === undefined) return;
    for (const [name, patch] of patches) {
      run.write(scope.slots, name, patch);
      if (this.#earlyPatches) remember(this.#earlyPatches, module.path, () => new Set<string>()).add(name);
    }
    const used = expressionsIn(runAtLoad(pythonFacts(interpreter.workspace, module.file).body));
    if (used.some((expression) => expression.kind === "name" && patches.has(expression.name))) run.doubtTheRest();
  }

  #patchesIn(module: ProjectModule): { name: string; original: Value; patch: Value }[] {
    const { interpreter } = this.suite;
    const { slots } = interpreter.load(module).scope;
    const writes = this.#earlyPatches
      ? [...(this.#earlyPatches.get(module.path) ?? [])].map((name) => [name, UNKNOWN] as const)
      : [...(this.run.store.foreignWrites.get(slots) ?? [])];
    return writes.flatMap(([name, patch]) => {
      const original = readOriginal(slots, name, interpreter);
      return original && patch && !isSame(original, patch) ? { name, original, patch } : [];
    });
  }

  /** The globals that an import of the name has bound, under that name or an alias. */
  #namesHolding(module: ProjectModule, name: string, original: Value): string[] {
    const { interpreter } = this.suite;
    const body = module.file === undefined ? [] : pythonFacts(interpreter.workspace, module.file).body;
    const aliases = statementsInScope(body)
      .flatMap((statement) => (statement.kind === "importFrom" ? statement.names : []))
      .flatMap((imported) => (imported.name === name && imported.alias) || []);
    return [name, ...aliases].filter((local) => {
      const value = interpreter.global(module, local);
      return value !== undefined && isSame(value, original);
    });
  }
}
