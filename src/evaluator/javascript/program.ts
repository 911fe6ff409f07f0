import { remember } from "../../model/cache.js";
import type { ProjectModule } from "../../model/modules.js";
import type { ScriptEvent } from "../../model/javascript/events.js";
import { UNKNOWN, UNKNOWN_NAMES, type Slots, type Value } from "../../model/values.js";
import { scriptFacts } from "../../project/javascript/facts.js";
import { scriptLayout, type ScriptLayout } from "../../project/javascript/layout.js";
import type { Workspace } from "../../project/workspace.js";
import { resultOf } from "../flow.js";
import { Loader, type Job } from "../loader.js";
import { loadJob, type LoadedModule, type ModuleRunOptions } from "../module-run.js";
import { SharedLoads } from "../shared-loads.js";
import { executeBlock } from "../statements.js";
import { sharedSlots } from "../store.js";
import { javascript } from "./language.js";
import { linkerOf, type Linker } from "./linking.js";
import { fillModuleScope } from "./module-scope.js";
import { actualModule, readExport } from "./modules.js";
import { ScriptRun, type ScriptModules, type Target } from "./run.js";

export interface LoadedScript extends LoadedModule {
  /** What its body does, without its static imports. */
  readonly timeline: readonly ScriptEvent[];
}

/** How a test runner changes the world in which modules load. */
export interface Realm {
  substitute?: ScriptModules["substitute"];
  remap?: ScriptModules["remap"];
  /** Sees each run before it starts, to set what the runner sets. */
  prepare?: (run: ScriptRun) => void;
}

/** The workspace's JavaScript and TypeScript modules, each evaluated when it is first needed. */
export class ScriptProgram implements ScriptModules {
  readonly layout: ScriptLayout;
  readonly linker: Linker;
  readonly #loader = new Loader<LoadedScript>();
  readonly #namespaces = new Map<string, Slots>();

  constructor(
    readonly workspace: Workspace,
    private readonly realm: Realm = {},
  ) {
    this.layout = scriptLayout(workspace);
    this.linker = linkerOf(workspace);
  }

  load(module: ProjectModule): LoadedScript {
    const start = (): Job<LoadedScript> => this.startLoad(module, false);
    return this.#loader.load(module.path, start) ?? start().loaded;
  }

  /** Loads a module once more, for the sake of what the options observe. */
  observeLoad(module: ProjectModule, options: ModuleRunOptions): void {
    this.startLoad(module, false, options).execute();
  }

  /** An export, by a name that an `import` could use. For CommonJS, `default` is `module.exports`. */
  exported(machine: ScriptRun, module: ProjectModule, name: string): Value {
    return readExport(machine, actualModule(machine, { module }), name);
  }

  /** A run that starts after the module has loaded. What it writes, no other run sees. */
  startRun(module: ProjectModule, options: ModuleRunOptions = {}): ScriptRun {
    const declaredQueries = this.workspace.settings.databaseFunctions;
    const run = new ScriptRun(javascript, this, module, { declaredQueries, ...options });
    this.realm.prepare?.(run);
    return run;
  }

  /** Undefined if the code throws. */
  experiment<T>(module: ProjectModule, action: (machine: ScriptRun) => T): T | undefined {
    return resultOf(() => action(this.startRun(module)));
  }

  namespaceOf(module: ProjectModule): Slots {
    return remember(this.#namespaces, module.path, sharedSlots);
  }

  remap(importer: string, specifier: string): Target | undefined {
    return this.realm.remap?.(importer, specifier);
  }

  substitute(run: ScriptRun, target: Target, how: "import" | "require" | "dynamic"): Value | undefined {
    return this.realm.substitute?.(run, target, how);
  }

  protected startLoad(module: ProjectModule, isMain: boolean, options: ModuleRunOptions = {}): Job<LoadedScript> {
    const run = this.startRun(module, { ...options, logsImports: true });
    const facts = scriptFacts(this.workspace, module.path);
    fillModuleScope(run, isMain);
    if (facts.syntaxError) run.globals.slots.values.set(UNKNOWN_NAMES, UNKNOWN);
    const job = loadJob(run, () => {
      executeBlock(run, facts.body);
      run.timeline.noticeAwait();
    });
    return { ...job, loaded: Object.assign(job.loaded, { timeline: run.timeline.events }) };
  }
}

/** A view of the one program that every analysis shares. */
export class SharedProgram extends ScriptProgram {
  readonly #shared = this.workspace.get(newSharedState);

  override load(module: ProjectModule): LoadedScript {
    return this.#shared.loads.load(this.workspace, module.path, (view) =>
      new SharedProgram(view).startLoad(module, false),
    );
  }

  /** The same file as the program that Node was started with. */
  loadAsMain(module: ProjectModule): LoadedScript {
    return this.workspace.getFor(SharedProgram.#runAsMain, module);
  }

  override namespaceOf(module: ProjectModule): Slots {
    return remember(this.#shared.namespaces, module.path, sharedSlots);
  }

  static readonly #runAsMain = (workspace: Workspace, module: ProjectModule): LoadedScript => {
    const job = new SharedProgram(workspace).startLoad(module, true);
    job.execute();
    return job.loaded;
  };
}

function newSharedState(workspace: Workspace) {
  // Loads hold the layout's modules, so they go when it does.
  scriptLayout(workspace);
  return { loads: new SharedLoads<LoadedScript>(), namespaces: new Map<string, Slots>() };
}

/** The program as Node would load it, with nothing mocked. */
export function scriptProgram(workspace: Workspace): SharedProgram {
  return new SharedProgram(workspace);
}
