/** What can be known about imports and exports without running anything. */
import { remember } from "../../model/cache.js";
import { WHOLE_MODULE, type DeclarationKind, type StaticImport } from "../../model/javascript/facts.js";
import type { ProjectModule } from "../../model/modules.js";
import { isWrittenInTypeScript, javascriptFacts } from "../../project/javascript/facts.js";
import { javascriptLayout } from "../../project/javascript/layout.js";
import { stored, type Workspace } from "../../project/workspace.js";
import { tableFrom, type ModuleTable } from "./module-table.js";
import { byOutline } from "./outline.js";

export type { ModuleTable };

/** Where an exported name comes from, one step away. */
export type ExportStep = { local: string } | { specifier: string; imported: string };

export interface Declaration {
  module: ProjectModule;
  local: string;
  kind: DeclarationKind;
}

/** Most edits leave it as it is, and then its users need not parse the file. */
const headerOf = stored("module header", (workspace, path) => {
  const { imports, exports, declarations } = javascriptFacts(workspace, path);
  return { imports, exports, declarations };
});

const tableOf = (workspace: Workspace, path: string): ModuleTable => tableFrom(headerOf(workspace, path));

const tableForLoads = (workspace: Workspace, path: string): ModuleTable =>
  byOutline(workspace, path, (view) => view.getFor(tableOf, path));

/** For each name that `export *` brings, the specifier of the statement that brings it. */
const starProviders = stored("star providers", (workspace, path): [string, string][] => {
  const module = javascriptLayout(workspace).moduleOf(path);
  const linker = linkerOf(workspace);
  const providers = new Map<string, string>();
  const seen = new Set([module]);
  for (const { specifier } of linker.tableOf(module).stars) {
    const pending = [linker.targetOf(module, specifier)];
    for (const source of pending) {
      if (!source || seen.has(source)) continue;
      seen.add(source);
      const { exports, stars } = linker.tableOf(source);
      for (const name of exports.keys()) if (name !== "default" && !providers.has(name)) providers.set(name, specifier);
      for (const star of stars) pending.push(linker.targetOf(source, star.specifier));
    }
  }
  return [...providers];
});

const providersByName = (workspace: Workspace, path: string) => new Map(starProviders(workspace, path));

function starOffers(workspace: Workspace, path: string): Map<string, StaticImport[]> {
  const module = javascriptLayout(workspace).moduleOf(path);
  const linker = linkerOf(workspace);
  const offers = new Map<string, StaticImport[]>();
  for (const star of linker.tableOf(module).stars) {
    const source = linker.targetOf(module, star.specifier);
    for (const offered of source ? linker.exportedNames(source) : [])
      if (offered !== "default") remember(offers, offered, () => []).push(star);
  }
  return offers;
}

/** A view, which holds nothing itself. */
export class Linker {
  /** One that `isForLoads` may be asked only about names that the running code mentions. */
  constructor(
    private readonly workspace: Workspace,
    private readonly isForLoads = false,
  ) {}

  tableOf({ path }: ProjectModule): ModuleTable {
    return this.workspace.getFor(this.isForLoads ? tableForLoads : tableOf, path);
  }

  targetOf(importer: ProjectModule, specifier: string): ProjectModule | undefined {
    const layout = javascriptLayout(this.workspace);
    const target = layout.resolve(
      importer.path,
      specifier,
      layout.formatOf(importer.path) === "esm" ? "import" : "require",
    );
    return target && "module" in target ? target.module : undefined;
  }

  /** Whether a local name is imported from a module of the project. */
  isFromProject(module: ProjectModule, local: string): boolean {
    const statement = this.tableOf(module).imports.get(local)?.statement;
    return statement !== undefined && this.targetOf(module, statement.specifier) !== undefined;
  }

  /** The `export *` statements that bring a name. */
  starsOffering(module: ProjectModule, name: string): readonly StaticImport[] {
    return this.workspace.getFor(starOffers, module.path).get(name) ?? [];
  }

  stepOf(module: ProjectModule, name: string): ExportStep | undefined {
    const table = this.tableOf(module);
    const entry = table.exports.get(name);
    const imported = entry && "local" in entry && table.imports.get(entry.local);
    if (imported) return { specifier: imported.statement.specifier, imported: imported.binding.imported };
    if (entry) return entry;
    const specifier = table.stars.length > 0 ? this.#providersOf(module).get(name) : undefined;
    return specifier === undefined ? undefined : { specifier, imported: name };
  }

  /** Its own names, then those of its `export *` statements that are in the project. */
  exportedNames(module: ProjectModule): string[] {
    return [...new Set([...this.tableOf(module).exports.keys(), ...this.#providersOf(module).keys()])];
  }

  /** Follows re-exports to the declaration, if it is in the project. */
  declarationOf(start: ProjectModule, exported: string): Declaration | undefined {
    const seen = new Set<string>();
    let [module, name]: [ProjectModule | undefined, string] = [start, exported];
    while (module && name !== WHOLE_MODULE && !seen.has(`${module.path} ${name}`)) {
      seen.add(`${module.path} ${name}`);
      const step = this.stepOf(module, name);
      if (!step) return undefined;
      if ("local" in step)
        return { module, local: step.local, kind: this.tableOf(module).declarations.get(step.local) ?? "lexical" };
      [module, name] = [this.targetOf(module, step.specifier), step.imported];
    }
    return undefined;
  }

  /** The imports that run when the module loads, in order. */
  runtimeImports(module: ProjectModule): readonly StaticImport[] {
    return this.keptImports(module).filter(({ isDeferred }) => !isDeferred);
  }

  /** The imports that the compiler keeps. */
  keptImports(module: ProjectModule): readonly StaticImport[] {
    const kept = Linker.#findKeptImports(this.workspace, module.path);
    return this.tableOf(module).statements.filter((_, position) => kept[position]);
  }

  /** Whether a compiler that cannot emit decorator metadata erases an import that tsc keeps. */
  isOnlyForMetadata(module: ProjectModule, statement: StaticImport): boolean {
    return statement.bindings.some(({ usage }) => usage === "metadata") && this.#isErased(module, statement, false);
  }

  #isErased(module: ProjectModule, { form, typeOnly, bindings, specifier }: StaticImport, canEmit = true): boolean {
    if (typeOnly) return true;
    if (form === "bare" || form === "exportAll" || !isWrittenInTypeScript(this.workspace, module.path)) return false;
    const options = javascriptLayout(this.workspace).compilerOptionsOf(module.path);
    const { verbatimModuleSyntax, isolatedModules, emitDecoratorMetadata } = options;
    if (verbatimModuleSyntax === true || (options.importsNotUsedAsValues ?? 0) > 0) return false;
    const target = this.targetOf(module, specifier);
    return bindings.every(({ typeOnly: isType, usage, imported }) => {
      if (isType || usage === "none" || (usage === "metadata" && !(canEmit && emitDecoratorMetadata))) return true;
      const kind = target && this.declarationOf(target, imported)?.kind;
      if (usage === "metadata") return kind !== undefined && kind !== "class";
      if (kind === "constEnum") return !isolatedModules;
      return kind === "type" && !(isolatedModules && form === "export");
    });
  }

  #providersOf(module: ProjectModule): ReadonlyMap<string, string> {
    return this.workspace.getFor(providersByName, module.path);
  }

  static readonly #findKeptImports = stored("kept imports", (workspace, path): boolean[] => {
    const module = javascriptLayout(workspace).moduleOf(path);
    const linker = linkerOf(workspace);
    return linker.tableOf(module).statements.map((statement) => !linker.#isErased(module, statement));
  });
}

export function linkerOf(workspace: Workspace): Linker {
  return new Linker(workspace);
}
