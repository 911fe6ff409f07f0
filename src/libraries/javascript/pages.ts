import { scriptsOfPage } from "../../syntax/html-scripts.js";
import { folderOf, resolvePath } from "../../project/paths.js";
import type { Application } from "./application.js";

const INLINE_IMPORT = /\b(?:import|from)\s*["']([./][^"']+)/g;

/** The modules that a page loads, in order. Only some bundlers also take a script that is no module. */
export function scriptsIn(app: Application, root: string, page: string, takesClassic = false): string[] {
  const text = app.workspace.read(page);
  const sources = (text ? scriptsOfPage(text) : [])
    .filter(({ isModule }) => isModule || takesClassic)
    .flatMap(({ source, code }) => source ?? [...code.matchAll(INLINE_IMPORT)].flatMap(([, it]) => it ?? []));
  const pathOf = (source: string) =>
    source.startsWith("/") ? resolvePath(root, `.${source}`) : resolvePath(folderOf(page), source);
  return app.modulesAt(...sources.flatMap((source) => pathOf(source) ?? []));
}
