/** JavaScript's modules as one test process loads them. Whatever the tests mock is unknown. */
import { posix } from "node:path";
import { remember } from "../../../model/cache.js";
import type { Statement } from "../../../model/facts.js";
import type { ImportForm, StaticImport } from "../../../model/javascript/facts.js";
import { fieldOf, type Machine } from "../../../model/machine.js";
import type { ProjectModule } from "../../../model/modules.js";
import { UNKNOWN, type Scope, type Value } from "../../../model/values.js";
import { readJson } from "../../../project/config-files.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { textMatches } from "../../../project/text-search.js";
import { ORIGIN } from "../../../libraries/javascript/handles.js";
import { valueOf } from "../../../libraries/javascript/standard-library/json.js";
import { importEnvLoader } from "../../../libraries/javascript/watched/environment.js";
import { javascriptWatches } from "../../../libraries/javascript/watched/index.js";
import { resultOf } from "../../../evaluator/flow.js";
import { namedPlace } from "../../../evaluator/frame.js";
import { JavaScriptInterpreter, type LoadedJavaScript } from "../../../evaluator/javascript/interpreter.js";
import { fillModuleScope } from "../../../evaluator/javascript/module-scope.js";
import { targetOf } from "../../../evaluator/javascript/modules.js";
import type { JavaScriptRun, Target } from "../../../evaluator/javascript/run.js";
import { TestProcess } from "../../test-process/process.js";
import type { Start } from "../../test-process/start.js";
import { keyOf, type TestModules } from "../test-execution/test-modules.js";
import { languageIn, ProcessRun } from "./run.js";

function sourceOf(machine: Machine, handle: Value): Value | undefined {
  return [handle, ...machine.ancestorsOf(handle)].map((holder) => fieldOf(machine, holder, ORIGIN)).find(Boolean);
}

export class ProcessInterpreter extends JavaScriptInterpreter {
  readonly run: ProcessRun;
  readonly process: TestProcess;
  /** By `keyOf`. */
  readonly mocked = new Set<string>();
  readonly #loaded = new Map<string, LoadedJavaScript>();
  readonly #data = new Map<string, Value>();
  readonly #packages = new Set<string>();

  constructor(
    private readonly project: TestModules,
    testFile: string,
    start: Start,
  ) {
    super(project.workspace);
    const { setupFiles, globalSetup, configFile } = project.run;
    const own = new Set([testFile, configFile, ...setupFiles, ...globalSetup]);
    this.run = new ProcessRun(
      languageIn(() => this.process),
      this,
      this.layout.moduleOf(testFile),
      {},
    );
    this.process = new TestProcess(
      this.workspace,
      this.run,
      {
        watches: javascriptWatches,
        sourceOf,
        isTestCode: (file) => own.has(file) || project.isTestCode(file),
        usesOlder: () => false,
        runAgain: (file) => {
          this.#loaded.delete(file);
          this.load(this.layout.moduleOf(file));
        },
      },
      start,
    );
    this.run.process = this.process;
  }

  /** From here on each module loads afresh. The environment stays. */
  forgetModules(): void {
    this.#loaded.clear();
    this.#packages.clear();
  }

  override load(module: ProjectModule): LoadedJavaScript {
    const known = this.#loaded.get(module.path);
    if (known) return known;
    const { run } = this;
    const scope: Scope = { kind: "module", module, slots: run.newSlots() };
    const loaded: LoadedJavaScript = { scope, events: [], databaseUses: [], foreignWrites: new Map(), timeline: [] };
    this.#loaded.set(module.path, loaded);
    fillModuleScope(run, false, scope);
    const { body } = javascriptFacts(this.workspace, module.path);
    const pending = [...this.linker.runtimeImports(module)];
    const text = this.workspace.read(module.path) ?? "";
    const isHoisted = ({ kind, start, end }: Statement) =>
      kind === "function" || (text.includes("vi.hoisted") && text.slice(start, end).includes("vi.hoisted"));
    const keepsOrder = this.#keepsImportsInPlace(module.path);
    this.process.runModule(
      module.path,
      scope,
      [...body.filter(isHoisted), ...body.filter((it) => !isHoisted(it))],
      (next) => {
        if (next && isHoisted(next)) return;
        while (pending[0] && !(keepsOrder && next && next.start < pending[0].start))
          this.#import(module.path, pending.shift());
      },
    );
    return loaded;
  }

  override remap(importer: string, specifier: string): Target | undefined {
    // Sequelize's generated models ask for their config by an absolute path.
    const relative =
      posix.isAbsolute(specifier) &&
      posix.relative(posix.join(this.workspace.root, posix.dirname(importer)), specifier);
    return relative
      ? this.layout.resolve(importer, `./${relative}`, "require")
      : this.project.remap(importer, specifier);
  }

  override substitute(run: JavaScriptRun, target: Target, how: ImportForm): Value | undefined {
    const key = keyOf(target);
    if (this.mocked.has(key) || this.project.isMockedUnasked(target)) return UNKNOWN;
    if (!("module" in target)) {
      if (!this.#packages.has(key)) importEnvLoader(this.process, target.external);
      this.#packages.add(key);
    } else if (key.endsWith(".json")) {
      this.process.loadedFiles.add(key);
      return remember(this.#data, key, () =>
        /config|database|db/i.test(key) ? valueOf(run, readJson(this.workspace, key)) : UNKNOWN,
      );
    } else if (how !== "import") this.load(target.module);
    return undefined;
  }

  #import(importer: string, statement: StaticImport | undefined): void {
    if (!statement) return;
    const { run, project } = this;
    const target = targetOf(run, importer, statement.specifier, "import");
    run.at(namedPlace(statement.specifier, statement.specifierSpan), "importing");
    if (this.substitute(run, target, "import") || !("module" in target)) return;
    // When any other module loads makes no difference, so it waits until one of its names is needed.
    const { path } = target.module;
    const matters =
      statement.form === "bare" ||
      this.process.isTestCode(path) ||
      project.imports.leadsToGoal(path) ||
      textMatches(this.workspace, path, /env|config/i);
    if (matters) resultOf(() => this.load(target.module));
  }

  /** TypeScript's own compiler turns each import into a `require` where it stands. All else runs them first. */
  #keepsImportsInPlace(file: string): boolean {
    const { runner, rootDirectory } = this.project.run;
    if (!/\.[cm]?tsx?$/.test(file) || runner === "vitest" || runner === "bun") return false;
    if (runner !== "jest") return this.layout.formatOf(file) !== "esm";
    const { dependencies } = this.layout.packageOf(posix.join(rootDirectory, "package.json"));
    return (
      dependencies.has("ts-jest") ||
      !["@swc/jest", "@babel/preset-typescript", "next"].some((name) => dependencies.has(name))
    );
  }
}
