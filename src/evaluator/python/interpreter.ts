import { itemsOf, listOf } from "../../model/collections.js";
import type { DeclaredClass, Machine } from "../../model/machine.js";
import type { ProjectModule } from "../../model/modules.js";
import type { Situation } from "../../model/situations.js";
import { constant, stringOf, UNKNOWN, UNKNOWN_NAMES, type Value } from "../../model/values.js";
import { notePassedLimit } from "../../project/passed-limits.js";
import { pythonFacts } from "../../project/python/facts.js";
import { pythonLayout, type PythonLayout, type PythonProject } from "../../project/python/layout.js";
import { stored, type Workspace } from "../../project/workspace.js";
import { resultOf } from "../flow.js";
import type { Job } from "../loader.js";
import { loadJob, type LoadedModule } from "../module-load.js";
import type { RunOptions } from "../run.js";
import { SharedLoads } from "../shared-loads.js";
import { readOriginal } from "../store.js";
import { classesWithKey } from "./declared-classes.js";
import { python } from "./language.js";
import { PythonRun, type Modules } from "./run.js";
import { settingVariants } from "./setting-variants.js";
import { findStarNames } from "./star-names.js";
import type { ClassKeys } from "../../model/class-keys.js";

export interface Namespace {
  names: ReadonlyMap<string, Value>;
  /** False if something that was not followed may have added names. */
  complete: boolean;
}

/** The workspace's Python modules, each evaluated when it is first needed. It is a view, and holds nothing itself. */
export class PythonInterpreter implements Modules {
  readonly layout: PythonLayout;
  readonly #loads: SharedLoads<LoadedModule>;

  constructor(
    readonly workspace: Workspace,
    readonly situation?: Situation,
  ) {
    this.layout = pythonLayout(workspace);
    this.#loads = workspace.getFor(newLoads, situation);
  }

  load(module: ProjectModule): LoadedModule {
    return this.#loads.load(this.workspace, module.path, (view) =>
      pythonInterpreter(view, this.situation).#startLoad(module, module.name),
    );
  }

  /** The same file run as a program, which is a different module from the one that others import. */
  loadAsMain(module: ProjectModule): LoadedModule {
    return this.workspace.getFor(PythonInterpreter.#runAsMain, module);
  }

  /** Loads a module once more, for the sake of what the options observe. */
  observeLoad(module: ProjectModule, options: RunOptions, name = module.name): void {
    this.#startLoad(module, name, options).execute();
  }

  /** One global, as the module's own load leaves it. */
  global(module: ProjectModule, name: string): Value | undefined {
    return readOriginal(this.load(module).scope.slots, name, this);
  }

  namespace(module: ProjectModule): Namespace {
    const { slots } = this.load(module).scope;
    const names = [...slots.values.keys()].filter((name) => !name.startsWith(UNKNOWN_NAMES));
    return {
      names: new Map(names.map((name) => [name, readOriginal(slots, name, this) ?? UNKNOWN])),
      complete: !slots.values.has(UNKNOWN_NAMES),
    };
  }

  /** `__all__`, if it is known. */
  exportedNames(module: ProjectModule): string[] | undefined {
    const listed = this.global(module, "__all__");
    if (!listed) return undefined;
    return this.experiment(module, (machine) => {
      const names = itemsOf(machine, listed).map(stringOf);
      return machine.contentsOf(listed)?.exact && names.every((name) => name !== undefined) ? names : undefined;
    });
  }

  /** A run that starts after the module has loaded. What it writes, no other run sees. */
  startRun(module: ProjectModule, options: RunOptions = {}): PythonRun {
    const run = new PythonRun(python, this, module, {
      declaredQueries: this.workspace.settings.databaseFunctions,
      onLimit: (file, cause) => {
        notePassedLimit(this.workspace, file, cause);
      },
      ...options,
    });
    this.situation?.prepare?.(run);
    return run;
  }

  inSituation(run: PythonRun, value: Value): Value {
    const likely = this.situation && run.likely(value);
    if (likely?.kind !== "constant") return value;
    const otherwise = pythonInterpreter(this.workspace).startRun(run.globals.module).likely(value);
    return otherwise.kind === "constant" ? value : likely;
  }

  /** Undefined if the code raises. */
  experiment<T>(module: ProjectModule, action: (machine: Machine) => T): T | undefined {
    return resultOf(() => action(this.startRun(module)));
  }

  starNames(module: ProjectModule): readonly string[] {
    return module.file === undefined ? findStarNames(this.workspace, module) : starNamesOf(this.workspace, module.file);
  }

  setting(file: string, name: string): Value {
    return this.settingOf(this.layout.projectOf(file), name);
  }

  settingVariants(file: string, name: string): readonly (Value | undefined)[] {
    const globalOf = (holder: string) => this.global(this.layout.moduleOf(holder), name);
    return settingVariants(this.workspace, this.layout.projectOf(file), name, globalOf);
  }

  settingOf(project: PythonProject, name: string): Value {
    for (const module of project.settingsModules) {
      const value = this.global(module, name);
      if (value) return value;
    }
    return UNKNOWN;
  }

  declaredClasses(near: string, keysOf: ClassKeys, key: string): readonly DeclaredClass[] {
    return classesWithKey(this.workspace, near, keysOf, key).map(({ file, facts }) => ({
      file,
      facts,
      resolve: () => this.global(this.layout.moduleOf(file), facts.name) ?? UNKNOWN,
    }));
  }

  static readonly #runAsMain = (workspace: Workspace, module: ProjectModule): LoadedModule => {
    const job = pythonInterpreter(workspace).#startLoad(module, "__main__");
    job.execute();
    return job.loaded;
  };

  #startLoad(module: ProjectModule, name: string, options: RunOptions = {}): Job<LoadedModule> {
    const run = this.startRun(module, { ...options, logsImports: true });
    const facts = module.file === undefined ? undefined : pythonFacts(this.workspace, module.file);
    const { values } = run.globals.slots;
    values.set("__name__", constant(name));
    values.set("__package__", name === "__main__" ? UNKNOWN : constant(packageNameOf(module)));
    if (module.directories) values.set("__path__", listOf(run, module.directories.map(constant)));
    if (facts ? facts.syntaxError : !module.directories) values.set(UNKNOWN_NAMES, UNKNOWN);

    return loadJob(run, () => run.execute(facts?.body ?? []));
  }
}

const starNamesOf = stored("star names", (workspace, file) =>
  findStarNames(workspace, pythonLayout(workspace).moduleOf(file)),
);

function packageNameOf({ name, directories }: ProjectModule): string {
  return directories ? name : name.split(".").slice(0, -1).join(".");
}

/** Each situation has its own. */
function newLoads(workspace: Workspace): SharedLoads<LoadedModule> {
  // Loads hold the layout's modules, so they go when it does.
  pythonLayout(workspace);
  return new SharedLoads();
}

export function pythonInterpreter(workspace: Workspace, situation?: Situation): PythonInterpreter {
  return new PythonInterpreter(workspace, situation);
}
