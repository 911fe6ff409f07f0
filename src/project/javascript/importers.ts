import { remember } from "../../model/cache.js";
import type { Workspace } from "../workspace.js";
import { scriptLayout } from "./layout.js";

const SPECIFIER_TEXT = /\b(?:from|import|require)(?:[\s(]|\/\*[^]*?\*\/|\/\/.*\n)*["'`]([^"'`\n]+)/g;

/** What may be a specifier, read from the text, so that only the files that may import a module need be parsed. */
export function likelySpecifiers(workspace: Workspace, file: string): string[] {
  return [...(workspace.read(file) ?? "").matchAll(SPECIFIER_TEXT)].flatMap(([, specifier]) => specifier ?? []);
}

function likelyImporters(workspace: Workspace): Map<string, Set<string>> {
  const layout = scriptLayout(workspace);
  const index = new Map<string, Set<string>>();
  for (const file of layout.files) {
    for (const specifier of likelySpecifiers(workspace, file)) {
      for (const how of ["import", "require"] as const) {
        const found = layout.resolve(file, specifier, how);
        if (found && "module" in found) remember(index, found.module.path, () => new Set()).add(file);
      }
    }
  }
  return index;
}

/** The other files that name this one in an import of any kind, at any depth. */
export function scriptImportersOf(workspace: Workspace, file: string): string[] {
  return [...(workspace.get(likelyImporters).get(file) ?? [])].filter((other) => other !== file);
}
