import picomatch from "picomatch";
import { databaseTestMatcher } from "../../loading/database-tests.js";
import { nearest } from "../../model/nearest.js";
import { entryPointMatcher } from "../../project/entry-points.js";
import { isSourceFile, upFrom } from "../../project/paths.js";
import type { Workspace } from "../../project/workspace.js";
import type { Mismatch } from "./mismatch.js";

function globMismatch(
  workspace: Workspace,
  glob: string,
  matcherOf: (glob: string) => (file: string) => boolean,
): Mismatch | undefined {
  const files = workspace.files();
  const matchesSome = (pattern: string) => files.some(matcherOf(pattern));
  if (matchesSome(glob)) return undefined;

  const paths = [...new Set(files.filter(isSourceFile).flatMap(upFrom))];
  const names = new Set(paths.flatMap((path) => path.split("/")));
  const mend = (part: string) =>
    names.has(part) || picomatch.scan(part).isGlob ? part : (nearest(part, names) ?? part);
  const guesses = [nearest(glob, paths) ?? [], glob.split("/").map(mend).join("/"), `**/${glob}`, `${glob}/*`].flat();
  return { problem: "matches no file", match: guesses.find(matchesSome) };
}

export function entryPointMismatch(workspace: Workspace, glob: string): Mismatch | undefined {
  return globMismatch(workspace, glob, entryPointMatcher);
}

export function databaseTestsMismatch(workspace: Workspace, glob: string): Mismatch | undefined {
  return globMismatch(workspace, glob, (one) => databaseTestMatcher([one]));
}
