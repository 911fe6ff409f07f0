import { remember } from "../../model/cache.js";
import type { Location } from "../../model/location.js";
import type { Workspace } from "../workspace.js";
import { scriptFacts } from "./facts.js";
import { scriptLayout } from "./layout.js";
import type { LoadKind } from "./specifiers.js";

const SPECIFIER_TEXT = /\b(?:from|import|require)(?:[\s(]|\/\*(?:[^*]|\*(?!\/))*\*\/|\/\/.*\n)*["'`]([^"'`\n]+)/g;

/** One specifier in one file. */
export interface ImportSite extends Location {
  specifier: string;
  how: LoadKind;
  typeOnly: boolean;
}

export function importSitesIn(workspace: Workspace, file: string): ImportSite[] {
  return scriptFacts(workspace, file).specifiers.map(({ specifier, start, end, how, typeOnly }) => ({
    file,
    span: { start, end },
    specifier,
    how: how === "require" ? "require" : "import",
    typeOnly,
  }));
}

/** What looks like a specifier in the text, so that only the files that may import a module need be parsed. */
export function likelySpecifiers(workspace: Workspace, file: string): string[] {
  return [...(workspace.read(file) ?? "").matchAll(SPECIFIER_TEXT)].flatMap(([, specifier]) => specifier ?? []);
}

function filesByLikelySpecifier(workspace: Workspace): Map<string, Set<string>> {
  const index = new Map<string, Set<string>>();
  for (const file of scriptLayout(workspace).files) {
    for (const specifier of likelySpecifiers(workspace, file)) {
      remember(index, specifier, () => new Set()).add(file);
    }
  }
  return index;
}

/** Every import that is written with exactly this specifier. Files are parsed only as the caller reads on. */
export function* sitesNaming(workspace: Workspace, specifier: string): Generator<ImportSite> {
  for (const file of workspace.get(filesByLikelySpecifier).get(specifier) ?? []) {
    yield* importSitesIn(workspace, file).filter((site) => site.specifier === specifier);
  }
}

/** Some file appears to import a part of the package, as in `name/part`. */
export function isImportedBySubpath(workspace: Workspace, name: string): boolean {
  return [...workspace.get(filesByLikelySpecifier)].some(
    ([specifier, files]) =>
      specifier.startsWith(`${name}/`) &&
      [...files].some((file) => fileLoadedBy(workspace, { file, specifier, how: "import" }) === undefined),
  );
}

/** The project's file that an import loads. */
export function fileLoadedBy(
  workspace: Workspace,
  { file, specifier, how }: Pick<ImportSite, "file" | "specifier" | "how">,
): string | undefined {
  const found = scriptLayout(workspace).resolve(file, specifier, how);
  return found && "module" in found ? found.module.path : undefined;
}

function likelyImporters(workspace: Workspace): Map<string, Set<string>> {
  const index = new Map<string, Set<string>>();
  for (const [specifier, files] of workspace.get(filesByLikelySpecifier)) {
    for (const file of files) {
      for (const how of ["import", "require"] as const) {
        const loaded = fileLoadedBy(workspace, { file, specifier, how });
        if (loaded !== undefined && loaded !== file) remember(index, loaded, () => new Set()).add(file);
      }
    }
  }
  return index;
}

const loadedByFile = (): Map<string, Set<string | undefined>> => new Map();

/** The other files that name this one in an import of any kind, at any depth. */
export function scriptImportersOf(workspace: Workspace, file: string): string[] {
  const loadedBy = (importer: string) =>
    remember(
      workspace.get(loadedByFile),
      importer,
      () => new Set(importSitesIn(workspace, importer).map((site) => fileLoadedBy(workspace, site))),
    );
  return [...(workspace.get(likelyImporters).get(file) ?? [])].filter((other) => loadedBy(other).has(file)).sort();
}
