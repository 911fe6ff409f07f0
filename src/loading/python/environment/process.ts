/** Runs a Python program's modules in the order in which they load, and watches `os.environ`. */
import type { Statement } from "../../../model/facts.js";
import type { ProjectModule } from "../../../model/modules.js";
import { constant, isSame, stringOf, UNKNOWN } from "../../../model/values.js";
import { native } from "../../../model/wrappers.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { pathsLoadedBy } from "../../../project/python/importers.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { SETTINGS } from "../../../libraries/python/django/utilities.js";
import * as library from "../../../libraries/python/env-files.js";
import { RAISE, type Flow } from "../../../evaluator/flow.js";
import { loadJob, type LoadedModule } from "../../../evaluator/module-load.js";
import { PythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { python } from "../../../evaluator/python/language.js";
import { PythonRun } from "../../../evaluator/python/run.js";
import type { Language, Run } from "../../../evaluator/run.js";
import { importSearch } from "../../environment/programs.js";
import { StartUp, type LateLoad } from "../../environment/start-up.js";
import { Readers } from "./readers.js";

export interface PythonLaunch {
  preloads: string[];
  variables: string[];
  /** `path` leaves out the packages around it, and with `import` it is not `__main__`. */
  as: "path" | "module" | "import";
}

const MATTERS = new RegExp(
  [
    library.MENTIONS_LOADER.source,
    library.MENTIONS_VARIABLES.source,
    ...library.MAY_LOAD_ON_IMPORT,
    "django\\.(conf|setup)",
  ].join("|"),
);

class WatchedRun extends PythonRun {
  startUp: StartUp | undefined;

  override execute(block: readonly Statement[]): Flow {
    const flow = super.execute(block);
    if (flow === RAISE) this.startUp?.noteFailure(this);
    return flow;
  }

  override raise(): never {
    this.startUp?.noteFailure(this);
    return super.raise();
  }
}

class Process extends PythonInterpreter {
  readonly #startUp: StartUp;
  readonly #language: Language;
  readonly #loaded = new Map<string, LoadedModule>();
  readonly #matters: (file: string) => boolean;

  constructor(
    workspace: Workspace,
    private readonly launch: PythonLaunch,
  ) {
    super(workspace);
    this.#startUp = new StartUp(workspace, launch.variables);
    this.#language = this.#withFrameworks(new Readers(workspace, this.#startUp).addTo(this.#startUp.watching(python)));
    this.#matters = importSearch(
      (file) => (file.endsWith(".py") ? pathsLoadedBy(workspace, file) : []),
      (file) => file.endsWith(".py") && textMatches(workspace, file, MATTERS),
    );
  }

  start(file: string): LateLoad | undefined {
    const { preloads, as } = this.launch;
    const module = this.layout.moduleOf(file);
    return this.#startUp.observe(() => {
      for (const preload of preloads) this.#import(this.layout.moduleOf(preload));
      if (as !== "path") for (const parent of this.layout.parentsOf(module)) this.#run(parent, parent.name);
      const main = this.#run(module, as === "import" ? module.name : "__main__");
      if (main) this.#startUp.callLoaders(main, library.MENTIONS_LOADER);
    });
  }

  /** A module that has nothing to do with variables is the same as in any other process. */
  override load(module: ProjectModule): LoadedModule {
    return this.#loaded.get(module.path) ?? super.load(module);
  }

  #import(module: ProjectModule): void {
    if (this.#loaded.has(module.path)) return;
    for (const each of [...this.layout.parentsOf(module), module]) this.#run(each, each.name);
  }

  #run(module: ProjectModule, name: string): PythonRun | undefined {
    const { file, path } = module;
    if (file === undefined || this.#loaded.has(path) || !(name === "__main__" || this.#matters(file))) return undefined;
    const run = new WatchedRun(this.#language, this, module, {});
    run.startUp = this.#startUp;
    run.onModule = (imported) => {
      this.#import(imported);
    };
    const { body, syntaxError } = pythonFacts(this.workspace, file);
    if (syntaxError) this.#startUp.mayLoad();
    run.globals.slots.values.set("__name__", constant(name)).set("__package__", UNKNOWN);
    this.#loaded.set(path, loadJob(run, () => undefined).loaded);
    this.#startUp.runModule(run, () => {
      // One at a time, since the load that a crash would prevent is still to be found.
      for (const statement of body) {
        run.stack.root.statement = statement;
        run.execute([statement]);
      }
    });
    return run;
  }

  #withFrameworks(language: Language): Language {
    const importSettings = ({ frame }: Run): void => {
      const [settings] = this.layout.projectOf(frame.file).settingsModules;
      if (settings) this.#import(settings);
      else this.#startUp.mayLoad();
    };
    return {
      ...language,
      executeImport: (run, statement) => {
        const { kind } = statement;
        const names =
          kind === "import"
            ? statement.modules.map(({ name }) => name)
            : kind === "importFrom"
              ? [statement.module]
              : [];
        if (names.some((name) => library.MAY_LOAD_ON_IMPORT.has(name.replace(/\..*/, "")))) this.#startUp.mayLoad();
        language.executeImport(run, statement);
      },
      attribute(run, object, name) {
        if (isSame(object, SETTINGS)) importSettings(run);
        const member = language.attribute(run, object, name);
        if (name !== "from_object") return member;
        // Flask's config also takes a dotted name, and imports it.
        return native(name, (call) => {
          const dottedName = stringOf(call.first);
          if (dottedName !== undefined) run.environment.importModule(dottedName);
          return run.call(member, call);
        });
      },
      call(run, callee, args) {
        if (callee.kind === "external" && library.IMPORTS_DJANGO_SETTINGS.has(callee.name)) importSettings(run);
        return language.call(run, callee, args);
      },
    };
  }
}

export function startPython(workspace: Workspace, file: string, launch: PythonLaunch): LateLoad | undefined {
  return new Process(workspace, launch).start(file);
}
