/** Python's modules as one test process loads them. */
import { posix } from "node:path";
import { listOf } from "../../../model/collections.js";
import type { Arguments } from "../../../model/machine.js";
import type { ProjectModule } from "../../../model/modules.js";
import {
  constant,
  fromTruth,
  isNone,
  isSame,
  NONE,
  stringOf,
  UNKNOWN,
  UNKNOWN_NAMES,
  type Scope,
  type Value,
} from "../../../model/values.js";
import { pythonFacts } from "../../../project/python/facts.js";
import type { Workspace } from "../../../project/workspace.js";
import { bindOf } from "../../../libraries/python/handles.js";
import { ENVIRON } from "../../../libraries/python/watched/environment.js";
import { pythonWatches } from "../../../libraries/python/watched/index.js";
import { joinPaths } from "../../../libraries/python/watched/standard-library.js";
import { ANY_TABLE, mayEmptyTables } from "../../../libraries/sql.js";
import type { LoadedModule } from "../../../evaluator/module-load.js";
import { PythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { python } from "../../../evaluator/python/language.js";
import { PythonRun } from "../../../evaluator/python/run.js";
import type { Language } from "../../../evaluator/run.js";
import { placeholderFor } from "../../test-process/names.js";
import { TestProcess } from "../../test-process/process.js";
import type { Start } from "../../test-process/start.js";
import { withAnyTable } from "../../test-process/watcher.js";
import { hasTestPath } from "../names.js";

const isModuleTable = (value: Value): boolean => value.kind === "external" && value.name === "sys.modules";

class ProcessRun extends PythonRun {
  process: TestProcess | undefined;

  override call(callee: Value, args: Arguments = { positional: [] }): Value {
    // What is taken out of the table loads again, in ways that are not followed.
    if (callee.kind === "external" && /^sys\.modules\.(pop|update|clear)$/.test(callee.name)) this.process?.giveUp();
    return this.process?.watcher.call(callee, args, () => super.call(callee, args)) ?? super.call(callee, args);
  }

  override countStep(): void {
    super.countStep();
    this.process?.noteStatement();
  }

  override joinTexts(pieces: readonly (string | undefined)[], separator?: string): Value {
    return super.joinTexts(withAnyTable(pieces), separator);
  }
}

function languageIn(processOf: () => TestProcess, isPytest: boolean): Language {
  function contains(container: Value, name: string | undefined): boolean | undefined {
    if (name === undefined) return undefined;
    if (isModuleTable(container)) return name === "pytest" ? isPytest : name === "unittest" || undefined;
    const value = processOf().variables.read(name, true);
    return value.kind === "constant" ? !isNone(value) : undefined;
  }
  return {
    ...python,
    attribute: (run, object, name) => processOf().watcher.attribute(object, name, python.attribute(run, object, name)),
    setAttribute(run, object, name, value) {
      if (value) processOf().noteSetting(name, value);
      python.setAttribute(run, object, name, value);
    },
    index(run, object, key) {
      const name = stringOf(key);
      if (!isSame(object, ENVIRON) || name === undefined) return python.index(run, object, key);
      // It would raise if it were not set.
      const value = processOf().variables.read(name);
      return isNone(value) ? constant(placeholderFor(name)) : value;
    },
    setIndex(run, object, key, value) {
      const isStub =
        value !== undefined && !/sql|mongo|redis|psycopg|db|database|config|settings/i.test(stringOf(key) ?? "db");
      if (isSame(object, ENVIRON)) processOf().variables.write(stringOf(key), value ?? NONE);
      else if (isModuleTable(object) && !isStub) processOf().giveUp();
      else python.setIndex(run, object, key, value);
    },
    binary(run, operator, left, right) {
      const text = stringOf(left);
      if (operator.endsWith("in") && (isSame(right, ENVIRON) || isModuleTable(right))) {
        const isThere = contains(right, text);
        return fromTruth(isThere === undefined ? undefined : isThere === (operator === "in"));
      }
      if (text !== undefined && operator === "/") return joinPaths([left, right]);
      const result = python.binary(run, operator, left, right);
      if (result !== UNKNOWN || text === undefined || !mayEmptyTables(text)) return result;
      return operator === "+"
        ? constant(text + ANY_TABLE)
        : operator === "%"
          ? constant(text.replaceAll("%s", ANY_TABLE))
          : result;
    },
  };
}

export class ProcessInterpreter extends PythonInterpreter {
  readonly run: ProcessRun;
  readonly process: TestProcess;
  readonly #loaded = new Map<string, LoadedModule>();

  constructor(workspace: Workspace, testFile: string, start: Start, isPytest: boolean) {
    super(workspace);
    const project = this.layout.projectOf(testFile);
    const language = languageIn(() => this.process, isPytest);
    this.run = new ProcessRun(language, this, this.layout.moduleOf(testFile), {});
    this.process = new TestProcess(
      workspace,
      this.run,
      {
        watches: pythonWatches,
        sourceOf: bindOf,
        isTestCode: (file) => file === testFile || hasTestPath(posix.relative(project.directory, file)),
        usesOlder: (dependency, version) => project.usesOlder(dependency, version),
        runAgain: (file) => {
          const module = this.layout.moduleOf(file);
          const known = this.#loaded.get(module.path);
          this.#execute(module, (known ?? this.#register(module)).scope);
        },
      },
      start,
    );
    this.run.process = this.process;
    this.run.onModule = (module) => void this.load(module);
    const argv = listOf(this.run, [constant(isPytest ? "pytest" : "unittest")]);
    this.run.setAttribute({ kind: "external", name: "sys" }, "argv", argv);
  }

  override load(module: ProjectModule): LoadedModule {
    if (!this.#loaded.has(module.path)) for (const parent of this.layout.parentsOf(module)) this.load(parent);
    const known = this.#loaded.get(module.path);
    if (known) return known;
    const loaded = this.#register(module);
    this.#execute(module, loaded.scope);
    return loaded;
  }

  #register(module: ProjectModule): LoadedModule {
    const scope: Scope = { kind: "module", module, slots: this.run.newSlots() };
    const { values } = scope.slots;
    values.set("__name__", constant(module.name));
    if (module.file !== undefined) values.set("__file__", constant(posix.join(this.workspace.root, module.file)));
    if (module.directories) values.set("__path__", listOf(this.run, module.directories.map(constant)));
    const loaded: LoadedModule = { scope, events: [], databaseUses: [], foreignWrites: new Map() };
    this.#loaded.set(module.path, loaded);
    return loaded;
  }

  #execute({ file }: ProjectModule, scope: Scope): void {
    if (file === undefined) return;
    const { body, syntaxError } = pythonFacts(this.workspace, file);
    if (syntaxError) scope.slots.values.set(UNKNOWN_NAMES, UNKNOWN);
    this.process.runModule(file, scope, body);
  }
}
