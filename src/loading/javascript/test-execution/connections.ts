/** The modules that use the database as soon as a test file loads them. */
import { remember } from "../../../model/cache.js";
import type { Step } from "../../../model/finding.js";
import type { ProjectModule } from "../../../model/modules.js";
import { IN_MEMORY, ORIGIN } from "../../../libraries/javascript/handles.js";
import type { LoadedModule } from "../../../evaluator/module-load.js";
import type { Writes } from "../../../evaluator/store.js";
import { withoutMemory } from "../in-memory-databases.js";
import { Reach } from "./reach.js";
import type { TestInterpreter } from "./test-interpreter.js";
import { isExternalKey, keyOf } from "./test-modules.js";
import type { Load } from "./test-run.js";

export interface Connection {
  module: ProjectModule;
  library: string;
  /** The imports that lead to the module, then the calls in it. */
  trace: Step[];
}

interface Visit {
  load: Load;
  from?: Visit;
  /** It is loaded for the sake of its own mock. */
  isActual?: boolean;
}

function importsOf(interpreter: TestInterpreter, module: ProjectModule): Load[] {
  const file = module.path;
  const imported = interpreter.linker.runtimeImports(module).map(({ specifier, specifierSpan: span }): Load => {
    const target = interpreter.project.resolve(file, specifier);
    const trace = [{ file, span, label: `importing ${specifier}` }];
    return { target, trace, request: { importer: file, how: "import", target } };
  });
  return [...imported, ...interpreter.loadsOf(module)];
}

function bindingsIn({ foreignWrites }: LoadedModule): Writes {
  const bindings: Writes = new Map();
  for (const [slots, entries] of foreignWrites) {
    const found = [...entries].filter(([key]) => key.endsWith(ORIGIN) || key.endsWith(IN_MEMORY));
    if (found.length > 0) bindings.set(slots, new Map(found));
  }
  return bindings;
}

function isCandidate(loaded: LoadedModule): boolean {
  return loaded.databaseUses.length > 0 || bindingsIn(loaded).size > 0;
}

/** Looks in the interpreter that all the files of a run share, so that each file evaluates only what it must confirm. */
export class ConnectionFinder {
  readonly #imports = new Map<string, Load[]>();
  readonly #candidates: Reach;

  constructor(private readonly shared: TestInterpreter) {
    const { layout, project } = shared;
    const mayUse = (key: string): boolean => !isExternalKey(key) && project.imports.leadsToGoal(key);
    this.#candidates = new Reach(
      (key) => (mayUse(key) ? this.#importsOf(layout.moduleOf(key)).map(({ target }) => keyOf(target)) : []),
      (key) => mayUse(key) && isCandidate(shared.load(layout.moduleOf(key))),
    );
  }

  /** `later` is what the tests load as they run. */
  find(
    interpreter: TestInterpreter,
    file: string,
    later: readonly Load[],
    counts: (library: string) => boolean,
  ): Connection[] {
    return this.#loadedBy(interpreter, file, later).flatMap(([module, visit]) => {
      const mayUse = this.shared.load(module).databaseUses.length > 0;
      const uses = mayUse ? interpreter.load(module).databaseUses : [];
      const loaded = [file, ...interpreter.project.run.setupFiles];
      const use = withoutMemory(interpreter.workspace, loaded, uses).find(
        ({ conditional, library }) => !conditional && counts(library),
      );
      return use ? { module, library: use.library, trace: [...traceOf(visit), ...use.trace] } : [];
    });
  }

  /** How the file's imports tie each other's models to clients, which decides whether those are in memory. */
  bindings(interpreter: TestInterpreter, file: string): Writes[] {
    return this.#loadedBy(interpreter, file, [])
      .filter(([module]) => bindingsIn(this.shared.load(module)).size > 0)
      .map(([module]) => bindingsIn(interpreter.load(module)));
  }

  /** The real modules that a file loads, as far as they lead to a candidate. */
  #loadedBy(interpreter: TestInterpreter, file: string, later: readonly Load[]): [ProjectModule, Visit][] {
    const loaded = new Map<ProjectModule, Visit>();
    const pending: Visit[] = [...importsOf(interpreter, interpreter.layout.moduleOf(file)), ...later].map((load) => ({
      load,
    }));
    for (const visit of pending) {
      const { target, request } = visit.load;
      if (!("module" in target) || !this.#candidates.leadsToGoal(target.module.path)) continue;
      const { module } = target;
      const stub = visit.isActual || !request ? undefined : interpreter.stubFor(request);
      if (stub?.loads.some((other) => keyOf(other) === module.path)) pending.push({ ...visit, isActual: true });
      if (stub || loaded.has(module) || module.path === file) continue;
      loaded.set(module, visit);
      for (const load of this.#importsOf(module)) pending.push({ load, from: visit });
    }
    return [...loaded];
  }

  #importsOf(module: ProjectModule): Load[] {
    return remember(this.#imports, module.path, () => importsOf(this.shared, module));
  }
}

function traceOf(last: Visit): Step[] {
  const traces: Step[][] = [];
  for (let visit: Visit | undefined = last; visit; visit = visit.from) traces.push(visit.load.trace);
  return traces.reverse().flat();
}
