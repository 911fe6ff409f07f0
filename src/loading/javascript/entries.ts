/** The JavaScript files that are run as programs, or that a package offers to others. */
import { posix } from "node:path";
import { remember } from "../../model/cache.js";
import { BY_SETTING, BY_SHEBANG, byCommand, hasSign, type FileLoader, type Role } from "../../model/loaders.js";
import { projectCommands, type Command } from "../../project/commands/index.js";
import { commandsIn } from "../../project/commands/shell.js";
import { configuredEntryPoints } from "../../project/entry-points.js";
import { stemOf } from "../../project/javascript/extensions.js";
import { startedBy } from "../../project/javascript/invocations.js";
import { javascriptLayout } from "../../project/javascript/layout.js";
import { fillStar, subpathTable, targetsIn } from "../../project/javascript/specifiers.js";
import { moduleNamed } from "../../project/javascript/started-modules.js";
import { pathIn } from "../../project/paths.js";
import { stored, type Workspace } from "../../project/workspace.js";
import { javascriptTools } from "../../libraries/javascript/tools.js";

function field(sign: "bin" | "main" | "export", directory: string): FileLoader {
  const source = pathIn(directory, "package.json");
  const reason = `"${sign === "export" ? "exports" : sign}" in ${source}`;
  return { role: sign === "bin" ? "program" : "imported", evidence: "stated", sign, reason, source };
}

/** A subpath that has only `types` cannot be loaded. In any other they may still lead to the source. */
function runtimeExports(exports: unknown): unknown[] {
  const isForRuntime = (condition: string) => !/^(types|typings)(@|$)/.test(condition);
  return Object.values(subpathTable(exports)).filter((target) => targetsIn(target, isForRuntime).some(Boolean));
}

const commandsOfTools = stored("commands of JavaScript tools", (workspace) =>
  workspace
    .files()
    .flatMap((source) =>
      javascriptTools
        .flatMap(({ commandsIn: find }) => find?.(workspace, source) ?? [])
        .map(({ role, text }) => ({ role, text, source })),
    ),
);

class Entries {
  readonly byFile = new Map<string, FileLoader[]>();
  /** The targets of `exports` that hold a `*`, by their package's folder. */
  readonly patterns = new Map<string, string[]>();
  readonly #followed = new Set<string>();

  constructor(private readonly workspace: Workspace) {
    for (const command of projectCommands(workspace)) this.#addCommand(command, "program");
    for (const { role, text, source } of commandsOfTools(workspace))
      this.#addText(text, posix.dirname(source), source, role);
    for (const { directory, manifest } of javascriptLayout(workspace).packages) {
      const fields = { bin: manifest.bin, main: manifest.main, export: runtimeExports(manifest.exports) };
      for (const kind of ["bin", "main", "export"] as const) {
        for (const target of targetsIn(fields[kind]).filter((each) => each !== null)) {
          if (target.includes("*")) remember(this.patterns, directory, () => []).push(target);
          else this.#add(directory, target, field(kind, directory));
        }
      }
    }
    for (const file of workspace.get(configuredEntryPoints)) this.#add(".", file, BY_SETTING);
  }

  #add(base: string, written: string, loader: FileLoader): void {
    const file = moduleNamed(this.workspace, base, written);
    if (file === undefined) return;
    const known = remember(this.byFile, file, () => []);
    if (!known.some(({ role, reason }) => role === loader.role && reason === loader.reason)) known.push(loader);
  }

  #addCommand({ argv, cwd, source }: Command, role: Role): void {
    const { paths, commands } = startedBy(argv);
    for (const path of paths) this.#add(cwd, path, byCommand(role, source));
    for (const text of commands) this.#addText(text, cwd, source, role);
  }

  #addText(text: string, cwd: string, source: string, role: Role): void {
    // A watcher's script may start itself again.
    const key = JSON.stringify([text, cwd, source, role]);
    if (this.#followed.has(key)) return;
    this.#followed.add(key);
    for (const command of commandsIn(this.workspace, source, { text, cwd })) this.#addCommand(command, role);
  }
}

const findEntries = (workspace: Workspace) => new Entries(workspace);

/** The `*` of a target may stand for any tail of the file's path. */
function isExportedByPattern(workspace: Workspace, directory: string, file: string): boolean {
  const patterns = workspace.get(findEntries).patterns.get(directory);
  if (!patterns) return false;
  const names = stemOf(file).split("/");
  const tails = names.map((_, index) => names.slice(index).join("/"));
  const stars = [...tails, ...tails.map((tail) => posix.dirname(tail))];
  return patterns.some((pattern) =>
    stars.some((star) => moduleNamed(workspace, directory, fillStar(pattern, star)) === file),
  );
}

const loadersFromEntries = stored("entry loaders", (workspace, file): FileLoader[] => {
  const loaders = [...(workspace.get(findEntries).byFile.get(file) ?? [])];
  const { directory } = javascriptLayout(workspace).packageOf(file);
  if (workspace.read(file)?.startsWith("#!")) loaders.unshift(BY_SHEBANG);
  if (!hasSign(loaders, "export") && isExportedByPattern(workspace, directory, file)) {
    const exported = field("export", directory);
    loaders.push({ ...exported, evidence: "assumed", reason: `a wildcard of ${exported.reason}` });
  }
  return loaders;
});

/** The loaders that commands, manifests and a shebang give a file. */
export function entryLoaders(workspace: Workspace, file: string): FileLoader[] {
  return loadersFromEntries(workspace, file);
}
