/** Nuxt and the unplugin family add an import for each name that a module uses and does not declare. */
import { javascriptFacts } from "../../project/javascript/facts.js";
import { stored, type Workspace } from "../../project/workspace.js";
import type { Application } from "./application.js";

const WORD = /(?<![\w$.])[A-Za-z_$][\w$]*/g;

const freeWords = stored("free words", (workspace, file): string[] => {
  const { imports, declarations } = javascriptFacts(workspace, file);
  const written = imports.filter(({ specifier }) => specifier !== "#imports").flatMap(({ bindings }) => bindings);
  const bound = new Set([...declarations.map(([name]) => name), ...written.flatMap((it) => [it.local, it.imported])]);
  return [...new Set(workspace.read(file)?.match(WORD))].filter((word) => !bound.has(word));
});

/** A default export goes by its file's name. */
function offeredNames(workspace: Workspace, file: string): string[] {
  const stem = /([^/]+?)(\/index)?\.\w+$/.exec(file)?.[1] ?? "";
  const camelCase = stem.replace(/[-_.](\w)/g, (_, letter: string) => letter.toUpperCase());
  return javascriptFacts(workspace, file).exports.map(({ name }) => (name === "default" ? camelCase : name));
}

/** Those of the modules that offer a name which another module in the folder uses without importing it. */
export function autoImported(app: Application, folder: string, modules: readonly string[]): string[] {
  const { workspace } = app;
  if (modules.length === 0) return [];
  const used = new Set(app.modulesIn(folder).flatMap((file) => freeWords(workspace, file)));
  const hasStar = (file: string) => javascriptFacts(workspace, file).imports.some(({ form }) => form === "exportAll");
  return modules.filter((file) => hasStar(file) || offeredNames(workspace, file).some((name) => used.has(name)));
}

/** Tags in markup name these. */
export const isAmongComponents = (file: string): boolean => /(^|\/)components\/.*\.(vue|[jt]sx)$/.test(file);

export function unpluginImports(app: Application, config: string): (modules: readonly string[]) => string[] {
  const [components, names] = [config.includes("unplugin-vue-components"), config.includes("unplugin-auto-import")];
  return (modules) => [
    ...(components ? modules.filter(isAmongComponents) : []),
    ...(names ? autoImported(app, app.owner.directory, modules) : []),
  ];
}
