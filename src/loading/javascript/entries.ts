/** The scripts that are run as programs, or that a package offers to others. */
import { posix } from "node:path";
import { remember } from "../../model/cache.js";
import { projectCommands, type Command } from "../../project/commands/index.js";
import { commandsIn } from "../../project/commands/shell.js";
import { configuredEntryPoints } from "../../project/entry-points.js";
import { stemOf } from "../../project/javascript/extensions.js";
import { startedBy } from "../../project/javascript/invocations.js";
import { javascriptLayout } from "../../project/javascript/layout.js";
import { fillStar, targetsIn } from "../../project/javascript/specifiers.js";
import { configuredCommands } from "../../project/javascript/config-strings.js";
import { resolvePath } from "../../project/paths.js";
import type { Workspace } from "../../project/workspace.js";

export interface EntryEvidence {
  kind: "shebang" | "command" | "bin" | "main" | "export" | "seed" | "setting";
  /** The file that holds the command or the field. */
  source?: string;
}

class Entries {
  readonly byFile = new Map<string, EntryEvidence[]>();
  /** The targets of `exports` that hold a `*`, by their package's folder. */
  readonly patterns = new Map<string, string[]>();
  readonly #followed = new Set<string>();

  constructor(private readonly workspace: Workspace) {
    for (const command of projectCommands(workspace)) this.#addCommand(command, "command");
    for (const source of workspace.files()) {
      for (const { kind, text } of configuredCommands(workspace, source))
        this.#addText(text, posix.dirname(source), source, kind);
    }
    for (const { directory, manifest } of javascriptLayout(workspace).packages) {
      const fields = { bin: manifest.bin, main: manifest.main, export: manifest.exports };
      for (const kind of ["bin", "main", "export"] as const) {
        for (const target of targetsIn(fields[kind]).filter((each) => each !== null)) {
          if (target.includes("*")) remember(this.patterns, directory, () => []).push(target);
          else this.#add(directory, target, { kind, source: posix.join(directory, "package.json") });
        }
      }
    }
    for (const file of workspace.get(configuredEntryPoints)) this.#add(".", file, { kind: "setting" });
  }

  #add(base: string, written: string, evidence: EntryEvidence): void {
    const file = javascriptAt(this.workspace, base, written);
    if (file === undefined) return;
    const known = remember(this.byFile, file, () => []);
    if (!known.some(({ kind, source }) => kind === evidence.kind && source === evidence.source)) known.push(evidence);
  }

  #addCommand({ argv, cwd, source }: Command, kind: EntryEvidence["kind"]): void {
    const { paths, commands } = startedBy(argv);
    for (const path of paths) this.#add(cwd, path, { kind, source });
    for (const text of commands) this.#addText(text, cwd, source, kind);
  }

  #addText(text: string, cwd: string, source: string, kind: EntryEvidence["kind"]): void {
    // A watcher's script may start itself again.
    const key = JSON.stringify([text, cwd, source, kind]);
    if (this.#followed.has(key)) return;
    this.#followed.add(key);
    for (const command of commandsIn(this.workspace, source, { text, cwd })) this.#addCommand(command, kind);
  }
}

function javascriptAt(workspace: Workspace, base: string, written: string): string | undefined {
  const path = resolvePath(base, written);
  return path === undefined ? undefined : javascriptLayout(workspace).javascriptAt(path);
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
    stars.some((star) => javascriptAt(workspace, directory, fillStar(pattern, star)) === file),
  );
}

function findEvidence(workspace: Workspace, file: string): EntryEvidence[] {
  const evidence = [...(workspace.get(findEntries).byFile.get(file) ?? [])];
  const { directory } = javascriptLayout(workspace).packageOf(file);
  if (workspace.read(file)?.startsWith("#!")) evidence.unshift({ kind: "shebang" });
  if (!evidence.some(({ kind }) => kind === "export") && isExportedByPattern(workspace, directory, file)) {
    evidence.push({ kind: "export", source: posix.join(directory, "package.json") });
  }
  return evidence;
}

export function entryEvidence(workspace: Workspace, file: string): EntryEvidence[] {
  return workspace.summary(findEvidence, file);
}

const findEntryFiles = (workspace: Workspace) =>
  javascriptLayout(workspace).files.filter((file) => entryEvidence(workspace, file).length > 0);

export function entryFiles(workspace: Workspace): string[] {
  return workspace.get(findEntryFiles);
}
