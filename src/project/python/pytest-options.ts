/** The few pytest options that decide what can be imported. The runner's own model covers collection. */
import { posix } from "node:path";
import { readIni, readToml, stringsAt, valueAt } from "../config-files.js";
import type { Workspace } from "../workspace.js";

export interface PytestOptions {
  file: string;
  /** An option's words. */
  get(name: string): string[];
}

/** In pytest's order. The last item says that the file counts even without the section. */
const CONFIG_FILES: [name: string, sections: string[][], always?: true][] = [
  ["pytest.toml", [["pytest"]], true],
  [".pytest.toml", [["pytest"]], true],
  ["pytest.ini", [["pytest"]], true],
  [".pytest.ini", [["pytest"]], true],
  [
    "pyproject.toml",
    [
      ["tool", "pytest", "ini_options"],
      ["tool", "pytest"],
    ],
  ],
  ["tox.ini", [["pytest"]]],
  ["setup.cfg", [["tool:pytest"]]],
];

export function pytestOptionsIn(workspace: Workspace, directory: string): PytestOptions | undefined {
  for (const [name, sections, always] of CONFIG_FILES) {
    if (!workspace.entries(directory).has(name)) continue;
    const file = posix.join(directory, name);
    const config = name.endsWith(".toml") ? readToml(workspace, file) : readIni(workspace, file);
    const section = sections.map((keys) => valueAt(config, ...keys)).find((each) => each !== undefined);
    if (section === undefined && !always) continue;
    const wordsOf = (text: string) => text.replace(/["']/g, "").split(/\s+/).filter(Boolean);
    return { file, get: (option) => stringsAt(section, option).flatMap(wordsOf) };
  }
  return undefined;
}
