import { nearest } from "../../model/nearest.js";
import { modulesOfDistribution } from "../../project/python/distributions.js";
import { filesImportingWord, importedWordsOf } from "../../project/python/importers.js";
import { pythonLayout } from "../../project/python/layout.js";
import { isStandardModule } from "../../project/python/stdlib.js";
import type { Workspace } from "../../project/workspace.js";
import type { Mismatch } from "./mismatch.js";

/** A name that nothing uses yet still keeps modules from taking it, so it is a mistake only if it is close to one in use. */
export function dependencyMismatch(workspace: Workspace, name: string): Mismatch | undefined {
  if (!/^[\p{L}\d_]+$/u.test(name)) {
    const [match] = modulesOfDistribution(name.toLowerCase().replace(/[^\w-].*/, ""));
    return { problem: "is no top-level import name", match };
  }
  const own = new Set(pythonLayout(workspace).files.flatMap((file) => file.slice(0, -".py".length).split("/")));
  if (own.has(name) || filesImportingWord(workspace, name).length > 0) return undefined;
  const imported = importedWordsOf(workspace).filter((word) => !isStandardModule(word, undefined));
  const match = nearest(name, [...imported, ...own]);
  return match === undefined ? undefined : { problem: "nothing imports", match };
}
