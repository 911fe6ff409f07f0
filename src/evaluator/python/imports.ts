import { itemsOf, listOf } from "../../model/collections.js";
import type { ImportedName, Statement, StatementOf } from "../../model/facts.js";
import type { ProjectModule } from "../../model/modules.js";
import { constant, UNKNOWN, UNKNOWN_NAMES, type Lazy, type Value } from "../../model/values.js";
import { pythonFacts } from "../../project/python/facts.js";
import { textMatches } from "../../project/text-search.js";
import { resultOf } from "../flow.js";
import { namedPlace } from "../frame.js";
import { readOriginal } from "../store.js";
import { knowledge } from "./knowledge.js";
import { awaitSubmodules, isLazy, lazyBinding, useExports } from "./lazy-imports.js";
import { logEvent } from "./load-events.js";
import { EXTERNAL_STARS, fromExternalStar, writeName } from "./names.js";
import type { Modules, PythonRun } from "./run.js";
import { namesBoundBy } from "./star-names.js";

/** Re-exports of re-exports, as deep as the JavaScript stack safely holds. */
const MAX_REEXPORT_DEPTH = 200;
let reexportDepth = 0;

function moduleValue(module: ProjectModule): Value {
  return { kind: "module", module };
}

function submoduleValue(modules: Modules, module: ProjectModule, name: string): Value | undefined {
  const submodule = modules.layout.submodule(module, name);
  return submodule && moduleValue(submodule);
}

/** An imported name. Its module loads only if the value is needed, and no later patch changes it. */
function lazyImport(modules: Modules, module: ProjectModule, name: string, otherwise: Value = UNKNOWN): Lazy {
  let resolving = false;
  return {
    kind: "lazy",
    resolve(reader = modules) {
      const fallback = (): Value =>
        submoduleValue(modules, module, name) ?? (otherwise.kind === "lazy" ? otherwise.resolve(reader) : otherwise);
      const { slots } = reader.load(module).scope;
      // `from . import x` in a package's own __init__.py comes back here.
      if (resolving || reexportDepth > MAX_REEXPORT_DEPTH) return fallback();
      resolving = true;
      reexportDepth++;
      try {
        return readOriginal(slots, name, reader) ?? fallback();
      } finally {
        resolving = false;
        reexportDepth--;
      }
    },
  };
}

/** `module.name`, with whatever this run has patched. */
export function moduleAttribute(run: PythonRun, module: ProjectModule, name: string): Value {
  run.onModule?.(module);
  const { scope } = run.modules.load(module);
  const value =
    run.read(scope.slots, name) ?? submoduleValue(run.modules, module, name) ?? fromExternalStar(run, scope, name);
  if (value) return value;
  const getter = run.read(scope.slots, "__getattr__");
  return getter && run.stack.depth < 10 ? run.call(getter, { positional: [constant(name)] }) : UNKNOWN;
}

/** Logs the modules that an import loads, and gives the module that it names. */
export function importModule(run: PythonRun, level: number, name: string): { first: Value; target: Value } {
  const { chain, found } = run.modules.layout.resolve(run.frame.file, level, name);
  const [first, last] = [chain[0], chain.at(-1)];
  if (first && last) {
    logEvent(run, { kind: "import", modules: chain });
    run.onModule?.(last);
    run.options.observer?.imports?.(last, run);
    return { first: moduleValue(first), target: found ? moduleValue(last) : UNKNOWN };
  }
  if (level > 0) return { first: UNKNOWN, target: UNKNOWN };
  run.options.observer?.imports?.(name, run);
  const [top = name] = name.split(".", 1);
  return {
    first: knowledge.read(run, knowledge.canonical(top)),
    target: knowledge.read(run, knowledge.canonical(name)),
  };
}

/** A library's source is too dynamic to follow, so even in its own repository its users see its description. */
export function asDescribed(run: PythonRun, value: Value): Value {
  if (value.kind !== "module") return value;
  const { layout } = run.modules;
  const { file } = run.frame;
  const [top = ""] = value.module.name.split(".", 1);
  const landmark = knowledge.landmarkOf(top);
  if (landmark === undefined || !layout.resolve(file, 0, landmark).found) return value;
  const isInside = layout.moduleOf(file).name.split(".", 1)[0] === top;
  return isInside ? value : knowledge.read(run, knowledge.canonical(value.module.name));
}

function noteImportedName(run: PythonRun, module: ProjectModule, name: string): void {
  const submodule = run.modules.layout.submodule(module, name);
  logEvent(run, { kind: "importName", module, name, submodule });
  if (submodule) {
    run.onModule?.(submodule);
    run.options.observer?.imports?.(submodule, run);
  }
  useExports(run, module, [name]);
}

function isLeftToGetattr({ workspace, layout }: Modules, module: ProjectModule, name: string): boolean {
  if (module.file === undefined || !textMatches(workspace, module.file, /^def __getattr__\(/m)) return false;
  const binds = (statement: Statement) => namesBoundBy(statement).includes(name);
  return !layout.submodule(module, name) && !pythonFacts(workspace, module.file).body.some(binds);
}

function importName(run: PythonRun, source: Value, imported: ImportedName): Value {
  const { name } = imported;
  run.at(namedPlace(name, imported), "importing");
  if (source.kind === "external") run.options.observer?.imports?.(`${source.name}.${name}`, run);
  if (source.kind !== "module") return run.attribute(source, name);
  const { module } = source;
  noteImportedName(run, module, name);
  const described = asDescribed(run, source);
  if (described !== source) return run.attribute(described, name);
  // The module's `__getattr__` runs now, and is often there to import something.
  if (run.options.logsImports && isLeftToGetattr(run.modules, module, name))
    return resultOf(() => moduleAttribute(run, module, name)) ?? UNKNOWN;
  const mayBePatched = !run.options.logsImports && run.store.foreignWrites.size > 0;
  return mayBePatched ? moduleAttribute(run, module, name) : lazyImport(run.modules, module, name);
}

function importAll(run: PythonRun, source: Value): void {
  const { slots } = run.frame.scope;
  if (source.kind !== "module" || source.module.file === undefined) {
    writeName(run, UNKNOWN_NAMES, UNKNOWN);
    if (source.kind !== "external") return;
    const earlier = itemsOf(run, run.read(slots, EXTERNAL_STARS));
    run.write(slots, EXTERNAL_STARS, listOf(run, [...earlier, constant(source.name)]));
    return;
  }
  logEvent(run, { kind: "importAll", module: source.module });
  const names = run.modules.starNames(source.module);
  useExports(run, source.module, names);
  for (const name of names) {
    run.fragileNames.add(name);
    const value =
      name === UNKNOWN_NAMES ? UNKNOWN : lazyImport(run.modules, source.module, name, run.store.peek(slots, name));
    run.write(slots, name, value);
  }
}

/** The modules that a lazy import would load, parents first. Outside the project, when one loads does not matter. */
function lazyChain(
  run: PythonRun,
  statement: StatementOf<"import" | "importFrom">,
  level: number,
  name: string,
): ProjectModule[] {
  if (!isLazy(run, statement, level, name)) return [];
  const { chain, found } = run.modules.layout.resolve(run.frame.file, level, name);
  return found ? chain : [];
}

function bindLazyModule(run: PythonRun, { name, alias }: ImportedName, chain: ProjectModule[]): void {
  const modules = alias === undefined ? chain.slice(0, 1) : chain;
  const module = modules.at(-1);
  if (!module) return;
  const value = asDescribed(run, moduleValue(module));
  const load = (user: PythonRun): void => {
    logEvent(user, { kind: "import", modules });
  };
  awaitSubmodules(run, chain.slice(modules.length));
  writeName(
    run,
    alias ?? name.split(".", 1).join(""),
    lazyBinding(() => value, load),
  );
}

function bindLazyName(run: PythonRun, { name, alias }: ImportedName, chain: ProjectModule[]): void {
  const module = chain.at(-1);
  if (!module) return;
  // In its own package, the name that was bound lazily would pass for the submodule.
  const own = module.path === run.frame.scope.module.path ? run.modules.layout.submodule(module, name) : undefined;
  const load = (user: PythonRun): void => {
    logEvent(user, { kind: "import", modules: own ? [own] : chain });
    if (!own) noteImportedName(user, module, name);
  };
  writeName(run, alias ?? name, lazyBinding(lazyImport(run.modules, module, name).resolve, load));
}

export function executeImport(run: PythonRun, statement: StatementOf<"import" | "importFrom">): void {
  if (statement.kind === "import") {
    for (const imported of statement.modules) {
      const { name, alias } = imported;
      const chain = lazyChain(run, statement, 0, name);
      if (chain.length > 0) {
        bindLazyModule(run, imported, chain);
        continue;
      }
      const { first, target } = importModule(run.at(namedPlace(name, imported), "importing"), 0, name);
      writeName(run, alias ?? name.split(".", 1).join(""), asDescribed(run, alias === undefined ? first : target));
    }
    return;
  }
  const { level, module, moduleSpan, names } = statement;
  const chain = lazyChain(run, statement, level, module);
  if (chain.length > 0) {
    for (const imported of names) bindLazyName(run, imported, chain);
    return;
  }
  const { target } = importModule(
    run.at(namedPlace(".".repeat(level) + module, moduleSpan), "importing"),
    level,
    module,
  );
  for (const imported of names) {
    if (imported.name === "*") importAll(run, target);
    else writeName(run, imported.alias ?? imported.name, importName(run, target, imported));
  }
}
