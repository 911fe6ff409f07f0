/** A module's imports, exports and top-level names, by name. */
import type {
  DeclarationKind,
  Export,
  ImportBinding,
  JavaScriptFacts,
  StaticImport,
} from "../../model/javascript/facts.js";

export interface ModuleTable {
  /** It has `export` statements, and so no `module.exports` of its own. */
  readonly isEsm: boolean;
  readonly imports: ReadonlyMap<string, { statement: StaticImport; binding: ImportBinding }>;
  readonly exports: ReadonlyMap<string, Export>;
  readonly declarations: ReadonlyMap<string, DeclarationKind>;
  readonly stars: readonly StaticImport[];
  /** All its imports. Compare a statement with these, since those among its facts may be other objects. */
  readonly statements: readonly StaticImport[];
}

export function tableFrom({
  imports,
  exports,
  declarations,
}: Pick<JavaScriptFacts, "imports" | "exports" | "declarations">): ModuleTable {
  const stars = imports.filter(({ form }) => form === "exportAll");
  const bound = new Map<string, { statement: StaticImport; binding: ImportBinding }>();
  for (const statement of imports)
    for (const binding of statement.bindings)
      if (binding.local !== undefined) bound.set(binding.local, { statement, binding });
  return {
    isEsm: exports.length + stars.length > 0,
    imports: bound,
    exports: new Map(exports.map((entry) => [entry.name, entry])),
    declarations: new Map(declarations),
    stars,
    statements: imports,
  };
}
