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

export function loadersSection(workspace: Workspace, file: string): Section {
  const loaders = loadersOf(workspace, file);
  const hidden = loaders.filter(({ sign }) => sign === "import").slice(MAX_IMPORTERS_SHOWN);
  const lines = loaders
    .filter((loader) => !hidden.includes(loader))
    .map(({ role, evidence, reason }) => `${ROLES[role]} (${evidence}): ${reason}`);
  return {
    heading: "Loaded as",
    lines: [...new Set(lines), ...(hidden.length > 0 ? [`and imported by ${hidden.length} more`] : [])],
  };
}
