/** Which tests the tasks of Jake could run. */
import { posix } from "node:path";
import { locate } from "../../../project/commands/command.js";
import { optionValues, type Command } from "../../../project/commands/index.js";
import { pathsBelow } from "../../../project/file-search.js";
import { fileLoadedBy } from "../../../project/javascript/importers.js";
import { ancestorsOf, pathIn } from "../../../project/paths.js";
import type { Workspace } from "../../../project/workspace.js";
import type { Matcher } from "../../../runners/javascript/globs.js";
import { programAt } from "./launchers.js";

const JAKEFILES = ["Jakefile", "Jakefile.js", "jakefile", "jakefile.js"];
const STARTS_RUNNER = /["'`][^"'`\n]*\b(_?mocha|jest|vitest|jasmine|karma|ava)\b|--test\b/i;
const LISTS_FILES = /\b(readdir\w*|glob(Sync|by)?|FileList|[tT]estTask)\b|\*\.\w|\brequire\((?!["'][^"']*["']\))/;
/** A Jakefile often has no extension, and so is not parsed. */
const OWN_REQUIRE = /(?<=\brequire\(["'])\.[^"']*/g;

/** Undefined if they may run any. */
export function scopeOfJake(workspace: Workspace, { argv, cwd }: Command): Matcher | undefined {
  if (optionValues(argv, "-C", "--directory", "-J", "--jakelibdir").length > 0) return undefined;
  const given = optionValues(argv, "-f", "--jakefile");
  const jakefile = (given.length > 0 ? given : JAKEFILES)
    .flatMap((name) => locate(cwd, name) ?? [])
    .find((path) => workspace.isFile(path));
  if (jakefile === undefined) return undefined;
  const libraries = [cwd, posix.dirname(jakefile)].flatMap((folder) =>
    pathsBelow(workspace, pathIn(folder, "jakelib")),
  );
  const required = (workspace.read(jakefile)?.match(OWN_REQUIRE) ?? []).flatMap(
    (specifier) => fileLoadedBy(workspace, { file: jakefile, specifier, how: "require" }) ?? [],
  );
  const files = [...new Set([jakefile, ...libraries, ...required])].filter((path) => workspace.isFile(path));
  const text = files.map((file) => workspace.read(file) ?? "").join("\n");
  if (LISTS_FILES.test(text) || files.some((file) => STARTS_RUNNER.test(programAt(workspace, file).text)))
    return undefined;
  const named = new Set(text.split(/[\s"'`]+/).flatMap((word) => (word.includes("/") && locate(cwd, word)) || []));
  return (path) =>
    text.includes(posix.basename(path)) || ancestorsOf(path).some((folder) => folder !== cwd && named.has(folder));
}
