/** A module that a test is the first to import takes its names as the test has patched them, and keeps them. */
import type { ProjectModule } from "../../../model/modules.js";
import { isSame, type Value } from "../../../model/values.js";
import { expressionsIn, statementsInScope } from "../../../model/walk.js";
import type { Statement } from "../../../model/facts.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { knowledge } from "../../../evaluator/python/knowledge.js";
import type { PythonRun } from "../../../evaluator/python/run.js";
import { readOriginal } from "../../../evaluator/store.js";
import { startUpStepOf } from "../django/start-up.js";
import { importsAtLoad, LoadOrder } from "../load-order.js";
import { rootUrlconf } from "../replay/django-start-up.js";
import { flatten } from "../replay/events.js";
import type { Suite } from "./suite.js";
import type { Test } from "./tests.js";

/** The statements that run as a module loads, with those of its classes. */
function runAtLoad(body: Statement[]): Statement[] {
  return statementsInScope(body).flatMap((statement) =>
    statement.kind === "class" ? [statement, ...runAtLoad(statement.definition.body)] : statement,
  );
}

export class FirstImports {
  readonly #loaded: Set<string>;

  constructor(
    private readonly run: PythonRun,
    private readonly suite: Suite,
    test: Test,
  ) {
    const { interpreter, module, pytest } = suite;
    // Django's own runner has run the system checks.
    const urlconf = pytest ? undefined : rootUrlconf(interpreter.workspace, interpreter.layout.projectOf(module.path));
    const order = new LoadOrder<true>(interpreter);
    order.import([...suite.loadedFor(test), ...(urlconf ? [urlconf] : [])], true);
    this.#loaded = new Set(order.labels.keys());
  }

  /** The running code needs a module. If that is not there yet, it loads now, after those that it imports. */
  load(module: ProjectModule): void {
    const { interpreter } = this.suite;
    if (this.#loaded.has(module.path)) return;
    this.#loaded.add(module.path);
    if (startUpStepOf(interpreter.workspace, module.path)) return;
    for (const earlier of [...interpreter.layout.parentsOf(module), ...importsAtLoad(interpreter, module)])
      this.load(earlier);
    this.#bindPatches(module);
  }

  #bindPatches(module: ProjectModule): void {
    const { run } = this;
    const { interpreter } = this.suite;
    const { scope, events } = interpreter.load(module);
    const patches = new Map<string, Value>();
    for (const [name, value] of scope.slots.values) {
      const patch = value.kind === "external" && run.read(knowledge.overrides, value.name);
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
    for (const [name, patch] of patches) run.write(scope.slots, name, patch);
    const used = expressionsIn(runAtLoad(pythonFacts(interpreter.workspace, module.file).body));
    if (used.some((expression) => expression.kind === "name" && patches.has(expression.name))) run.doubtTheRest();
  }

  #patchesIn(module: ProjectModule): { name: string; original: Value; patch: Value }[] {
    const { interpreter } = this.suite;
    const { slots } = interpreter.load(module).scope;
    return [...(this.run.store.foreignWrites.get(slots) ?? [])].flatMap(([name, patch]) => {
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
