/** The scripts that are run as programs, or that a package offers to others. */
import { posix } from "node:path";
import { remember } from "../../model/cache.js";
import { projectCommands } from "../commands/index.js";
import { commandsIn } from "../commands/shell.js";
import type { Command } from "../commands/command.js";
import { stringsAt } from "../config-files.js";
import { resolvePath } from "../paths.js";
import { configuredEntryPoints } from "../python/scripts.js";
import type { Workspace } from "../workspace.js";
import { pathsRunBy } from "./invocations.js";
import { scriptLayout } from "./layout.js";
import { targetsIn } from "./specifiers.js";

export interface EntryEvidence {
  kind: "shebang" | "command" | "bin" | "main" | "export" | "seed" | "setting";
  /** The file that holds the command or the field. */
  source?: string;
}

function findEntries(workspace: Workspace): Map<string, EntryEvidence[]> {
  const layout = scriptLayout(workspace);
  const entries = new Map<string, EntryEvidence[]>();
  const add = (base: string, written: string, evidence: EntryEvidence) => {
    const path = resolvePath(base, written);
    const file = path === undefined ? undefined : layout.scriptAt(path);
    if (file === undefined) return;
    const known = remember(entries, file, () => []);
    if (!known.some(({ kind, source }) => kind === evidence.kind && source === evidence.source)) known.push(evidence);
  };
  const addCommand = ({ argv, cwd, source }: Command, kind: "command" | "seed") => {
    for (const path of pathsRunBy(argv)) add(cwd, path, { kind, source });
  };

  for (const command of projectCommands(workspace)) addCommand(command, "command");
  for (const { directory, manifest } of layout.packages) {
    const source = posix.join(directory, "package.json");
    const fields = { bin: manifest.bin, main: manifest.main, export: manifest.exports };
    for (const kind of ["bin", "main", "export"] as const) {
      for (const target of targetsIn(fields[kind])) if (target !== null) add(directory, target, { kind, source });
    }
    for (const text of stringsAt(manifest, "prisma", "seed")) {
      for (const command of commandsIn(workspace, source, { text, cwd: directory })) addCommand(command, "seed");
    }
  }
  for (const file of workspace.get(configuredEntryPoints)) add(".", file, { kind: "setting" });
  return entries;
}

export function entryEvidence(workspace: Workspace, file: string): EntryEvidence[] {
  const named = workspace.get(findEntries).get(file) ?? [];
  return workspace.read(file)?.startsWith("#!") ? [{ kind: "shebang" }, ...named] : named;
}

const findEntryFiles = (workspace: Workspace) =>
  scriptLayout(workspace).files.filter((file) => entryEvidence(workspace, file).length > 0);

export function entryFiles(workspace: Workspace): string[] {
  return workspace.get(findEntryFiles);
}
