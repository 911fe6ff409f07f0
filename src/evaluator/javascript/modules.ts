/** Imports and exports, in both module systems. */
import type { StatementOf } from "../../model/facts.js";
import { WHOLE_MODULE, type ImportForm } from "../../model/javascript/facts.js";
import { spanOf } from "../../model/location.js";
import type { ProjectModule } from "../../model/modules.js";
import { isNone, UNKNOWN, type Value } from "../../model/values.js";
import { namedPlace } from "../frame.js";
import { knowledge } from "./knowledge.js";
import { MODULE_OBJECT } from "./load-events.js";
import type { JavaScriptRun, Target } from "./run.js";

const MAX_REEXPORTS = 10_000;

export function targetOf(run: JavaScriptRun, importer: string, specifier: string, how: ImportForm): Target {
  const { layout } = run.modules;
  const condition =
    how === "require" || (how === "import" && layout.formatOf(importer) !== "esm") ? "require" : "import";
  return (
    run.modules.remap(importer, specifier) ?? layout.resolve(importer, specifier, condition) ?? { external: specifier }
  );
}

/** A target as a value, with no mock in its place. */
export function actualModule(run: JavaScriptRun, target: Target): Value {
  return "module" in target
    ? { kind: "module", module: target.module }
    : knowledge.read(run, knowledge.join("", target.external));
}

export function moduleFor(run: JavaScriptRun, importer: string, specifier: string, how: ImportForm): Value {
  const target = targetOf(run, importer, specifier, how);
  const source = run.modules.substitute(run, target, how, importer) ?? actualModule(run, target);
  if (source.kind === "module" && how !== "import") run.timeline.require(source.module, how === "dynamic");
  return source;
}

/** What `require` gives: a CommonJS module's `module.exports`, and any other module as it is. */
export function exportsOf(run: JavaScriptRun, source: Value): Value {
  if (source.kind !== "module" || run.modules.linker.tableOf(source.module).isEsm) return source;
  const module = run.read(run.modules.load(source.module).scope.slots, MODULE_OBJECT);
  return (module && run.ownAttribute(module, "exports")) ?? UNKNOWN;
}

function memberOfExports(run: JavaScriptRun, exports: Value, name: string): Value {
  if (name === WHOLE_MODULE) return exports;
  if (name !== "default") return run.attribute(exports, name);
  const own = run.ownAttribute(exports, name);
  return own && !isNone(own) ? own : exports;
}

/** A name from the one external `export *` that a module has. */
function fromExternalStar(run: JavaScriptRun, module: ProjectModule, name: string): Value {
  const sources = run.modules.linker
    .tableOf(module)
    .stars.map(({ specifier }) => moduleFor(run, module.path, specifier, "import"))
    .filter((source) => source.kind !== "module" || !run.modules.linker.tableOf(source.module).isEsm);
  const [only] = sources;
  return only && sources.length === 1 ? run.attribute(exportsOf(run, only), name) : UNKNOWN;
}

/** Reads an export now, through any re-exports. Only the module that declares it has to load. */
export function readExport(run: JavaScriptRun, from: Value, exported: string): Value {
  const { modules } = run;
  let [source, name] = [from, exported];
  for (let hops = 0; hops < MAX_REEXPORTS; hops++) {
    if (source.kind !== "module" || !modules.linker.tableOf(source.module).isEsm)
      return memberOfExports(run, exportsOf(run, source), name);
    const { module } = source;
    const replaced = name === WHOLE_MODULE ? source : run.read(modules.namespaceOf(module), name);
    if (replaced) return replaced;
    const step = modules.linker.stepOf(module, name);
    if (!step) return fromExternalStar(run, module, name);
    if ("local" in step) return run.read(modules.load(module).scope.slots, step.local) ?? UNKNOWN;
    [source, name] = [moduleFor(run, module.path, step.specifier, "import"), step.imported];
  }
  return UNKNOWN;
}

export function callRequire(run: JavaScriptRun, importer: string, specifier: string): Value {
  const source = moduleFor(run, importer, specifier, "require");
  if (source.kind === "module") run.timeline.useRequired(source.module);
  return exportsOf(run, source);
}

export function executeRequire(run: JavaScriptRun, { specifier, specifierSpan, names }: StatementOf<"require">): void {
  const {
    modules,
    frame: { file },
  } = run;
  const source = moduleFor(run.at(namedPlace(specifier, specifierSpan), "importing"), file, specifier, "require");
  for (const imported of names) {
    const { name, alias = name } = imported;
    if (source.kind === "module") {
      const members = name === WHOLE_MODULE ? [] : [{ name, ...spanOf(imported) }];
      run.at(namedPlace(alias, imported)).timeline.useRequired(source.module, { members, demand: "keep", into: alias });
    }
    const take = (reader: JavaScriptRun): Value => {
      const exports = exportsOf(reader, source);
      return name === WHOLE_MODULE ? exports : reader.attribute(exports, name);
    };
    // A fresh run reads it, since no later spy reaches a copy that was taken at load.
    const isLazy = source.kind === "module" && run.stack.depth === 1;
    run.language.writeName(
      run,
      alias,
      isLazy ? { kind: "lazy", resolve: withoutReentry(() => take(modules.startRun(source.module))) } : take(run),
    );
  }
}

/** Two modules may take a name from each other. */
function withoutReentry(resolve: () => Value): () => Value {
  let resolving = false;
  return () => {
    if (resolving) return UNKNOWN;
    resolving = true;
    try {
      return resolve();
    } finally {
      resolving = false;
    }
  };
}
