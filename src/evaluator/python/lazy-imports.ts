/** Python 3.15's lazy imports, which load their module where the name is first used. */
import { itemsOf, listOf } from "../../model/collections.js";
import type { StatementOf } from "../../model/facts.js";
import { contains } from "../../model/location.js";
import type { ProjectModule } from "../../model/modules.js";
import { optionsOf, stringOf, type Lazy, type Scope, type Value } from "../../model/values.js";
import { statementsInScope } from "../../model/walk.js";
import { pythonFacts } from "../../project/python/facts.js";
import { textMatches } from "../../project/text-search.js";
import { isBeforePython } from "../../project/python/versions.js";
import { logEvent } from "./load-events.js";
import type { PythonRun } from "./run.js";

type Import = StatementOf<"import" | "importFrom">;

const MAY_BE_LAZY = /\blazy[\s\\]+(import|from)\b|__lazy_modules__/;

/** The key under which a module lists `a.b` and `a.b.c` after `lazy import a.b.c`. Each loads when it is read. */
const LAZY_SUBMODULES = "*lazy";

const loadsOnUse = new WeakMap<Value, (run: PythonRun) => void>();

/** A `try` makes an import eager in its body and its handlers, but not in `else` or `finally`. */
function isWatched(run: PythonRun, statement: Import): boolean {
  return statementsInScope(pythonFacts(run.modules.workspace, run.frame.file).body).some(
    (outer) =>
      outer.kind === "try" &&
      [outer.body, ...outer.handlers.map(({ body }) => body)].flat().some((inner) => contains(inner, statement)),
  );
}

function absoluteName({ name, directories }: ProjectModule, level: number, written: string): string {
  if (level === 0) return written;
  const parts = name.split(".");
  return [...parts.slice(0, parts.length - level + (directories ? 1 : 0)), written].filter(Boolean).join(".");
}

/** Older versions ignore `__lazy_modules__`, so it counts unless the project supports one of them. */
export function isLazy(run: PythonRun, statement: Import, level: number, written: string): boolean {
  const { scope, file } = run.frame;
  if (scope.kind !== "module" || (statement.kind === "importFrom" && statement.names[0]?.name === "*")) return false;
  if (statement.isLazy) return true;
  const listed = run.read(scope.slots, "__lazy_modules__");
  if (!listed || isWatched(run, statement) || isBeforePython(run.modules.layout.projectOf(file), 15)) return false;
  const name = absoluteName(scope.module, level, written);
  const { items, exact } = run.iterate(listed);
  return !exact || items.some((item) => (stringOf(item) ?? name) === name);
}

/** What a lazy import binds. `load` logs what its first use does to the import system. */
export function lazyBinding(resolve: Lazy["resolve"], load: (run: PythonRun) => void): Lazy {
  const binding: Lazy = { kind: "lazy", resolve };
  loadsOnUse.set(binding, load);
  return binding;
}

/** Comes before a read of a module's global. */
export function useGlobal(run: PythonRun, { slots, module }: Scope, name: string): void {
  const value = run.options.logsImports ? run.store.peek(slots, name) : undefined;
  if (value?.kind !== "lazy" && value?.kind !== "union") return;
  if (value.kind === "lazy" && !loadsOnUse.has(value)) return;
  for (const [position, option] of optionsOf(value).entries()) {
    const load = loadsOnUse.get(option);
    if (!load || !run.effects.isNewEvent("lazy", module.path, `${name} ${position}`)) continue;
    run.when(option === value || undefined, () => {
      load(run);
    });
  }
}

/** Comes after names are taken from a module, which is loaded for this only if it may have lazy imports. */
export function useExports(run: PythonRun, module: ProjectModule, names: readonly string[]): void {
  const { modules, options } = run;
  if (options.logsImports && module.file !== undefined && textMatches(modules.workspace, module.file, MAY_BE_LAZY))
    for (const name of names) useGlobal(run, modules.load(module).scope, name);
}

export function awaitSubmodules(run: PythonRun, submodules: readonly ProjectModule[]): void {
  const { slots } = run.frame.scope;
  const added = submodules.map((module): Value => ({ kind: "module", module }));
  run.write(slots, LAZY_SUBMODULES, listOf(run, [...itemsOf(run, run.read(slots, LAZY_SUBMODULES)), ...added]));
}

/** Comes before a read of `module.name`. */
export function useSubmodule(run: PythonRun, module: ProjectModule, name: string): void {
  if (!run.options.logsImports) return;
  let { scope } = run.frame;
  while (scope.parent) scope = scope.parent;
  for (const awaited of itemsOf(run, run.read(scope.slots, LAZY_SUBMODULES))) {
    if (awaited.kind === "module" && awaited.module.name === `${module.name}.${name}`)
      logEvent(run, { kind: "import", modules: [awaited.module] });
  }
}
