/** `x.d.ts` beside `x.ts`. The compiler takes it for that file's output, and leaves it out of the project. */
import { posix } from "node:path";
import { allConfigs, configOf } from "../../../project/javascript/configs.js";
import { isTypeScript, stemOf } from "../../../project/javascript/extensions.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import type { Problem } from "../problem.js";
import { isOwnFile } from "../../../project/file-search.js";

const AMBIENT = /^declare (global|module ["'][^"'\n]+["'])/gm;

export function hiddenDeclarations(workspace: Workspace, file: string): Problem | undefined {
  const other = `${stemOf(file)}.d.ts`;
  if (!/\.tsx?$/.test(file) || !workspace.isFile(other) || !isOwnFile(workspace, other)) return undefined;
  // Old output declares nothing that its source does not.
  const source = workspace.read(file)?.replaceAll("'", '"') ?? "";
  const lost = workspace
    .read(other)
    ?.match(AMBIENT)
    ?.find((each) => !source.includes(each.replaceAll("'", '"')));
  if (lost === undefined || configOf(workspace, file)?.covers(file) !== true) return undefined;
  // `files`, `types` and a `reference` directive all get past the rule, and so does a project with the declarations alone.
  const name = posix.basename(other, ".ts");
  const isTakenIn = allConfigs(workspace).some(
    (config) => workspace.read(config.file)?.includes(name) === true || (config.covers(other) && !config.covers(file)),
  );
  const isNamedIn = (each: string) =>
    isTypeScript(each) &&
    textMatches(workspace, each, /<reference\b|\.d(\.[jt]s)?["']/) &&
    workspace.read(each)?.includes(name);
  return isTakenIn || workspace.files().some(isNamedIn)
    ? undefined
    : { messageId: "hidesDeclarations", data: { other, lost } };
}
