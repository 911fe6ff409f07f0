import type { Role } from "../../model/loaders.js";
import { Workspace } from "../../project/workspace.js";
import { loadersOf } from "../../loading/loaders.js";
import type { Section } from "./section.js";

const ROLES: Record<Role, string> = {
  imported: "imported",
  program: "run as a program",
  test: "collected as a test",
  testSetup: "run before the tests",
  databaseTool: "run by a database tool",
  typesOnly: "read by a compiler only",
  data: "data",
};

const MAX_IMPORTERS_SHOWN = 5;

/** `starters` are the tools that start an application with the file. */
export function loadersSection(workspace: Workspace, file: string, starters: readonly string[] = []): Section {
  const loaders = loadersOf(workspace, file);
  const hidden = loaders.filter(({ sign }) => sign === "import").slice(MAX_IMPORTERS_SHOWN);
  const lines = loaders
    .filter((loader) => !hidden.includes(loader))
    .map(({ role, evidence, reason }) => `${ROLES[role]} (${evidence}): ${reason}`);
  const entries = starters.map((tool) => `an application's entry point: ${tool} loads it`);
  return {
    heading: "Loaded as",
    lines: [
      ...new Set([...entries, ...lines]),
      ...(hidden.length > 0 ? [`and imported by ${hidden.length} more`] : []),
    ],
  };
}
