/** Runs a JavaScript program's modules in the order in which they load, and watches `process.env`. */
import type { Expression, Statement } from "../../../model/facts.js";
import { INTRINSIC, type ImportForm, type StaticImport } from "../../../model/javascript/facts.js";
import { fieldOf, type Arguments } from "../../../model/machine.js";
import type { ProjectModule } from "../../../model/modules.js";
import { isNone, stringOf, UNKNOWN, UNKNOWN_NAMES, type Value } from "../../../model/values.js";
import { allStatements, calleeOf, dottedName, expressionsIn, partsOf } from "../../../model/walk.js";
import { isTypeScript } from "../../../project/javascript/extensions.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { fileLoadedBy, likelySpecifiers } from "../../../project/javascript/importers.js";
import { textMatches } from "../../../project/text-search.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import * as library from "../../../libraries/javascript/env-files.js";
import { NEXT, RAISE, type Flow } from "../../../evaluator/flow.js";
import { namedPlace } from "../../../evaluator/frame.js";
import {
  JavaScriptInterpreter,
  javascriptInterpreter,
  type LoadedJavaScript,
} from "../../../evaluator/javascript/interpreter.js";
import { javascript } from "../../../evaluator/javascript/language.js";
import { fillModuleScope } from "../../../evaluator/javascript/module-scope.js";
import { targetOf } from "../../../evaluator/javascript/modules.js";
import { JavaScriptRun, type Target } from "../../../evaluator/javascript/run.js";
import { loadJob } from "../../../evaluator/module-load.js";
import type { Language, Run } from "../../../evaluator/run.js";
import { importSearch } from "../../environment/programs.js";
import { StartUp, type LateLoad } from "../../environment/start-up.js";

export interface JavaScriptLaunch {
  preloads: string[];
  variables: string[];
  /** As in tsc's CommonJS, an `import` in TypeScript runs where it stands. Everything else runs imports first. */
  keepsImportsInPlace: boolean;
}

export const likelyImportsOf = stored("likely imports", (workspace, file): string[] =>
  likelySpecifiers(workspace, file).flatMap(
    (specifier) =>
      fileLoadedBy(workspace, { file, specifier, how: "import" }) ??
      fileLoadedBy(workspace, { file, specifier, how: "require" }) ??
      [],
  ),
);

const MATTERS = new RegExp(
  `${library.MENTIONS_LOADER.source}|${library.MENTIONS_VARIABLES.source}|prisma|env.*/register`,
);

/** The program has its modules run again, and they then read the loaded variables. */
const RELOADS = /\bdelete require\.cache\b/;

const isVariables = (value: Value | undefined) => value?.kind === "external" && value.name === library.VARIABLES;

/** The constants that `.default(…)` or `{ default: … }` gives a key of a schema. */
function defaultsIn(expression: Expression): string[] {
  const parts = partsOf(expression);
  const given = parts.filter((_, position) => {
    const before = parts[position - 1];
    return (before?.kind === "attribute" ? before.name : before?.kind === "constant" && before.value) === "default";
  });
  return [...given.map((it) => (it.kind === "constant" ? String(it.value) : "…")), ...parts.flatMap(defaultsIn)];
}

/** The keys in capitals of the file's object literals, which is how a schema names variables. */
function schemaIn(body: Statement[]): [name: string, defaults: string[]][] {
  return expressionsIn(allStatements(body)).flatMap((call) => {
    if (call.kind !== "call" || dottedName(call.callee) !== INTRINSIC.object) return [];
    return call.args.flatMap(({ value: key }, position): [string, string[]][] => {
      const rule = position % 2 === 0 ? call.args[position + 1]?.value : undefined;
      const name = key.kind === "constant" ? String(key.value) : "";
      return rule?.kind === "call" && /^[A-Z][A-Z\d_]+$/.test(name) ? [[name, defaultsIn(rule)]] : [];
    });
  });
}

class WatchedRun extends JavaScriptRun {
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

class Process extends JavaScriptInterpreter {
  readonly #startUp: StartUp;
  readonly #language: Language;
  readonly #loaded = new Map<string, LoadedJavaScript>();
  /** What an `import()` that nothing awaits loads, once the running code has finished. */
  readonly #queued: ProjectModule[] = [];
  readonly #matters: (file: string) => boolean;

  constructor(
    workspace: Workspace,
    private readonly launch: JavaScriptLaunch,
  ) {
    super(workspace);
    this.#startUp = new StartUp(workspace, launch.variables);
    this.#language = this.#withVariables(this.#startUp.watching(javascript));
    this.#matters = importSearch(
      (file) => likelyImportsOf(workspace, file),
      (file) => textMatches(workspace, file, MATTERS),
    );
  }

  start(file: string): LateLoad | undefined {
    const late = this.#startUp.observe(() => {
      for (const preload of this.launch.preloads) this.#run(this.layout.moduleOf(preload));
      const main = this.#run(this.layout.moduleOf(file), true);
      for (const module of this.#queued) this.#run(module);
      if (main) this.#startUp.callLoaders(main, /dotenv|loadEnv/);
    });
    return late && [...this.#loaded.keys()].some((path) => textMatches(this.workspace, path, RELOADS))
      ? undefined
      : late;
  }

  /** A module that has nothing to do with variables is the same as in any other process. */
  override load(module: ProjectModule): LoadedJavaScript {
    return this.#loaded.get(module.path) ?? javascriptInterpreter(this.workspace).load(module);
  }

  override substitute(run: JavaScriptRun, target: Target, how: ImportForm): undefined {
    if (how === "dynamic" && "module" in target && !this.#isAwaited(run)) this.#queued.push(target.module);
    else if (how !== "import") this.#import(run, target);
  }

  #isAwaited({ frame: { file, at } }: Run): boolean {
    return /\bawait\s*$/.test(this.workspace.read(file)?.slice(Math.max((at?.start ?? 0) - 20, 0), at?.start) ?? "");
  }

  #import(run: Run, target: Target): void {
    if ("module" in target) this.#run(target.module);
    else if (library.LOADS_ON_IMPORT.test(target.external)) {
      const isPlain = target.external.startsWith("dotenv/");
      this.#startUp.load(run, isPlain ? ".env" : undefined, isPlain);
    } else if (library.MAY_LOAD_ON_IMPORT.test(target.external)) this.#startUp.mayLoad();
  }

  #run(module: ProjectModule, isMain = false): JavaScriptRun | undefined {
    const { path } = module;
    if (this.#loaded.has(path) || !this.#matters(path)) return undefined;
    if (library.MAY_LOAD_ON_IMPORT.test(path)) this.#startUp.mayLoad();
    const run = new WatchedRun(this.#language, this, module, {});
    run.startUp = this.#startUp;
    const { body, syntaxError } = javascriptFacts(this.workspace, path);
    if (syntaxError) this.#startUp.mayLoad();
    fillModuleScope(run, isMain);
    this.#loaded.set(path, { ...loadJob(run, () => undefined).loaded, timeline: [] });

    const pending = [...this.linker.runtimeImports(module)];
    const importUpTo = (offset: number): void => {
      while (pending[0] && pending[0].start < offset) {
        const { specifier, specifierSpan } = pending.shift() as StaticImport;
        run.at(namedPlace(specifier, specifierSpan), "importing");
        this.#import(run, targetOf(run, path, specifier, "import"));
      }
    };
    const isInPlace =
      this.launch.keepsImportsInPlace && (isTypeScript(path) || this.layout.formatOf(path) === "commonjs");
    this.#startUp.runModule(run, () => {
      for (const statement of body) {
        if (statement.kind !== "function") importUpTo(isInPlace ? statement.start : Infinity);
        // The load that a crash would prevent is still to be found.
        run.stack.root.statement = statement;
        if (!(run.execute([statement]) & (NEXT | RAISE))) break;
      }
      importUpTo(Infinity);
    });
    return run;
  }

  #withVariables(language: Language): Language {
    const startUp = this.#startUp;
    const read = (run: Run, name: string | undefined): Value =>
      name === undefined || name === "hasOwnProperty" ? UNKNOWN : startUp.read(run, name);
    const write = (run: Run, name: string | undefined): void => {
      const isAny = name === undefined || name === UNKNOWN_NAMES;
      // It copies what `dotenv.parse` gave.
      if (isAny && textMatches(this.workspace, run.frame.file, library.MENTIONS_LOADER)) startUp.load(run, undefined);
      startUp.write(isAny ? undefined : name);
    };
    return {
      ...language,
      attribute: (run, object, name) => (isVariables(object) ? read(run, name) : language.attribute(run, object, name)),
      index: (run, object, key) => (isVariables(object) ? read(run, stringOf(key)) : language.index(run, object, key)),
      setAttribute(run, object, name, value) {
        if (isVariables(object)) write(run, name);
        else if (object.kind === "external" && `${object.name}.${name}` === library.VARIABLES) write(run, undefined);
        else language.setAttribute(run, object, name, value);
      },
      setIndex(run, object, key, value) {
        if (isVariables(object)) write(run, stringOf(key));
        else language.setIndex(run, object, key, value);
      },
      call: (run, callee, args) => (this.#noteCall(run, callee, args), language.call(run, callee, args)),
      construct: (run, callee, args) => (this.#noteCall(run, callee, args), language.construct(run, callee, args)),
    };
  }

  #noteCall(run: Run, callee: Value, args: Arguments): void {
    if (callee.kind !== "external" && callee.kind !== "unknown") return;
    const startUp = this.#startUp;
    const name = callee.kind === "external" ? callee.name : "";
    const [first] = args.positional;
    const option = (key: string): Value | undefined => {
      const value = first && run.attribute(first, key);
      return isNone(value) ? undefined : value;
    };

    const loader = library.LOADERS.get(name);
    if (loader) {
      const refusal = loader.unless === undefined ? undefined : option(loader.unless);
      if (refusal && !isVariables(refusal) && run.truth(refusal) === true) return;
      const path = loader.option === undefined ? first : option(loader.option);
      startUp.load(
        run,
        loader.isLayered ? undefined : path ? stringOf(path) : ".env",
        name === "dotenv.config" && !first,
      );
    }

    const key = library.CLIENT_KEYS.get(name);
    if (key !== undefined && !args.open && !option("apiKey")) startUp.readKey(run, key);

    const { at, file } = run.frame;
    const method = (at && calleeOf(at)) as Partial<{ name: string }> | undefined;
    const isGivenAll = args.positional.some((it) => isVariables(it) || isVariables(fieldOf(run, it, "runtimeEnv")));
    if (isGivenAll && library.VALIDATES.test(method?.name ?? "")) {
      for (const [variable, defaults] of schemaIn(javascriptFacts(this.workspace, file).body))
        startUp.read(run, variable, defaults);
    }
    if (!library.CONVERTS.test(name)) startUp.callOutside(name, args);
  }
}

export function startJavaScript(workspace: Workspace, file: string, launch: JavaScriptLaunch): LateLoad | undefined {
  return new Process(workspace, launch).start(file);
}
