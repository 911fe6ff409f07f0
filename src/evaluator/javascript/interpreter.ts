import { remember } from "../../model/cache.js";
import type { JavaScriptEvent } from "../../model/javascript/events.js";
import type { ImportForm, JavaScriptFacts } from "../../model/javascript/facts.js";
import type { ProjectModule } from "../../model/modules.js";
import type { Situation } from "../../model/situations.js";
import { sharedSlots, UNKNOWN, UNKNOWN_NAMES, type FunctionValue, type Slots, type Value } from "../../model/values.js";
import { javascriptFacts } from "../../project/javascript/facts.js";
import { javascriptLayout, type JavaScriptLayout } from "../../project/javascript/layout.js";
import { notePassedLimit } from "../../project/passed-limits.js";
import type { Workspace } from "../../project/workspace.js";
import { resultOf } from "../flow.js";
import { Loader, type Job } from "../loader.js";
import { loadJob, type LoadedModule } from "../module-load.js";
import type { RunOptions } from "../run.js";
import { SharedLoads } from "../shared-loads.js";
import { javascript } from "./language.js";
import { Linker } from "./linking.js";
import { fillModuleScope } from "./module-scope.js";
import { actualModule, readExport } from "./modules.js";
import { byOutline, dependOnBody } from "./outline.js";
import { JavaScriptRun, type JavaScriptModules, type Target } from "./run.js";

export interface LoadedJavaScript extends LoadedModule {
  /** What its body does, without its static imports. */
  readonly timeline: readonly JavaScriptEvent[];
}

/** How a test runner changes the world in which modules load. */
export interface Realm {
  substitute?: JavaScriptModules["substitute"];
  remap?: JavaScriptModules["remap"];
  /** Sees each run before it starts, to set what the runner sets. */
  prepare?: (run: JavaScriptRun) => void;
}

const factsForLoads = (workspace: Workspace, file: string) => byOutline(workspace, file, javascriptFacts);

/** The workspace's JavaScript and TypeScript modules, each evaluated when it is first needed. */
export class JavaScriptInterpreter implements JavaScriptModules {
  readonly layout: JavaScriptLayout;
  readonly linker: Linker;
  readonly #loader = new Loader<LoadedJavaScript>();
  readonly #namespaces = new Map<string, Slots>();

  constructor(
    readonly workspace: Workspace,
    private readonly realm: Realm = {},
    /** It runs one shared load, which rests only on outlines. */
    private readonly isForLoad = false,
  ) {
    this.layout = javascriptLayout(workspace);
    this.linker = new Linker(workspace, isForLoad);
  }

  load(module: ProjectModule): LoadedJavaScript {
    const start = (): Job<LoadedJavaScript> => this.startLoad(module, false);
    return this.#loader.load(module.path, start) ?? start().loaded;
  }

  /** Loads a module once more, for the sake of what the options observe. */
  observeLoad(module: ProjectModule, options: RunOptions): void {
    this.startLoad(module, false, options).execute();
  }

  /** An export, by a name that an `import` could use. For CommonJS, `default` is `module.exports`. */
  exported(machine: JavaScriptRun, module: ProjectModule, name: string): Value {
    return readExport(machine, actualModule(machine, { module }), name);
  }

  /** A run that starts after the module has loaded. What it writes, no other run sees. */
  startRun(module: ProjectModule, options: RunOptions = {}): JavaScriptRun {
    const declaredQueries = this.workspace.settings.databaseFunctions;
    const onLimit = (file: string, cause: string): void => {
      notePassedLimit(this.workspace, file, cause);
    };
    const run = new JavaScriptRun(javascript, this, module, { declaredQueries, onLimit, ...options });
    this.realm.prepare?.(run);
    return run;
  }

  /** Undefined if the code throws. */
  experiment<T>(module: ProjectModule, action: (machine: JavaScriptRun) => T): T | undefined {
    return resultOf(() => action(this.startRun(module)));
  }

  factsOf(file: string): JavaScriptFacts {
    return this.isForLoad ? this.workspace.getFor(factsForLoads, file) : javascriptFacts(this.workspace, file);
  }

  namespaceOf(module: ProjectModule): Slots {
    return remember(this.#namespaces, module.path, sharedSlots);
  }

  remap(importer: string, specifier: string): Target | undefined {
    return this.realm.remap?.(importer, specifier);
  }

  substitute(run: JavaScriptRun, target: Target, how: ImportForm, importer: string): Value | undefined {
    return this.realm.substitute?.(run, target, how, importer);
  }

  protected startLoad(module: ProjectModule, isMain: boolean, options: RunOptions = {}): Job<LoadedJavaScript> {
    const run = this.startRun(module, { ...options, logsImports: true });
    const facts = this.factsOf(module.path);
    fillModuleScope(run, isMain);
    if (facts.syntaxError) run.globals.slots.values.set(UNKNOWN_NAMES, UNKNOWN);
    const job = loadJob(run, () => {
      run.execute(facts.body);
      run.timeline.noticeAwait();
    });
    return { ...job, loaded: Object.assign(job.loaded, { timeline: run.timeline.events }) };
  }
}

/** A view of the one interpreter that every analysis shares. */
export class SharedInterpreter extends JavaScriptInterpreter {
  readonly #shared: ReturnType<typeof newSharedState>;

  constructor(
    workspace: Workspace,
    private readonly situation?: Situation,
    isForLoad = false,
  ) {
    super(workspace, { prepare: situation?.prepare }, isForLoad);
    this.#shared = workspace.getFor(newSharedState, situation);
  }

  override load(module: ProjectModule): LoadedJavaScript {
    return this.#shared.loads.load(this.workspace, module.path, (view) =>
      new SharedInterpreter(view, this.situation, true).startLoad(module, false),
    );
  }

  noteCall({ file, facts }: FunctionValue): void {
    dependOnBody(this.workspace, file, facts);
  }

  /** The same file as the program that Node was started with. */
  loadAsMain(module: ProjectModule): LoadedJavaScript {
    return this.workspace.getFor(SharedInterpreter.#runAsMain, module);
  }

  override namespaceOf(module: ProjectModule): Slots {
    return remember(this.#shared.namespaces, module.path, sharedSlots);
  }

  static readonly #runAsMain = (workspace: Workspace, module: ProjectModule): LoadedJavaScript => {
    const job = new SharedInterpreter(workspace).startLoad(module, true);
    job.execute();
    return job.loaded;
  };
}

/** Each situation has its own. */
function newSharedState() {
  return { loads: new SharedLoads<LoadedJavaScript>(), namespaces: new Map<string, Slots>() };
}

/** The project as Node would load it, with nothing mocked. */
export function javascriptInterpreter(workspace: Workspace, situation?: Situation): SharedInterpreter {
  return new SharedInterpreter(workspace, situation);
}
