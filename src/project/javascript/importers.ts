import type { Location } from "../../model/location.js";
import { fileIndex, textMatches } from "../text-search.js";
import { stored, type Workspace } from "../workspace.js";
import { javascriptFacts } from "./facts.js";
import { javascriptLayout } from "./layout.js";
import type { LoadKind } from "./specifiers.js";

const SPECIFIER_TEXT = /\b(?:from|import|require)(?:[\s(]|\/\*(?:[^*]|\*(?!\/))*\*\/|\/\/.*\n)*["'`]([^"'`\n]+)/g;

/** One specifier in one file. */
export interface ImportSite extends Location {
  specifier: string;
  how: LoadKind;
  typeOnly: boolean;
}

export function importSitesIn(workspace: Workspace, file: string): ImportSite[] {
  return javascriptFacts(workspace, file).specifiers.map(({ specifier, start, end, how, typeOnly }) => ({
    file,
    span: { start, end },
    specifier,
    how: how === "require" ? "require" : "import",
    typeOnly,
  }));
}

/** What looks like a specifier in the text, so that only the files that may import a module need be parsed. */
export const likelySpecifiers = stored("likely specifiers", (workspace, file): string[] => {
  return Array.from((workspace.read(file) ?? "").matchAll(SPECIFIER_TEXT), (match) => match[1] ?? "");
});

const specifierIndex = fileIndex("specifiers", (workspace) => javascriptLayout(workspace).files, likelySpecifiers);

/** Every import that is written with exactly this specifier. Files are parsed only as the caller reads on. */
export function* sitesNaming(workspace: Workspace, specifier: string): Generator<ImportSite> {
  for (const file of specifierIndex.filesWith(workspace, specifier)) {
    yield* importSitesIn(workspace, file).filter((site) => site.specifier === specifier);
  }
}

/** All that any file appears to import, as it is written. */
export const importedSpecifiers = stored("all specifiers", (workspace): string[] => {
  return [...specifierIndex.all(workspace).keys()].sort();
});

/** Some file appears to import a part of the package, as in `name/part`. */
export const isImportedBySubpath = stored("is imported by subpath", (workspace, name): boolean => {
  return [...specifierIndex.all(workspace)].some(
    ([specifier, files]) =>
      specifier.startsWith(`${name}/`) &&
      files.some((file) => fileLoadedBy(workspace, { file, specifier, how: "import" }) === undefined),
  );
});

/** The project's file that an import loads. */
export function fileLoadedBy(
  workspace: Workspace,
  { file, specifier, how }: Pick<ImportSite, "file" | "specifier" | "how">,
): string | undefined {
  const found = javascriptLayout(workspace).resolve(file, specifier, how);
  return found && "module" in found ? found.module.path : undefined;
}

function likelyImports(workspace: Workspace, file: string): string[] {
  const kinds: LoadKind[] = textMatches(workspace, file, /\brequire\b/) ? ["import", "require"] : ["import"];
  return likelySpecifiers(workspace, file).flatMap((specifier) =>
    kinds.flatMap((how) => fileLoadedBy(workspace, { file, specifier, how }) ?? []),
  );
}

const importIndex = fileIndex("likely importers", (workspace) => javascriptLayout(workspace).files, likelyImports);

const filesLoadedBy = stored("JavaScript files loaded", (workspace, importer) =>
  importSitesIn(workspace, importer).flatMap((site) => fileLoadedBy(workspace, site) ?? []),
);

/** The other files that name this one in an import of any kind, at any depth. */
export function javascriptImportersOf(workspace: Workspace, file: string): string[] {
  return importIndex
    .filesWith(workspace, file)
    .filter((other) => other !== file && filesLoadedBy(workspace, other).includes(file));
}
