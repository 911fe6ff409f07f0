/** Relative imports of a module or a name that does not exist. */
import { posix } from "node:path";
import type { StatementOf } from "../../../model/facts.js";
import type { Finding, Suggestion } from "../../../model/finding.js";
import { spanOf } from "../../../model/location.js";
import type { ProjectModule } from "../../../model/modules.js";
import { UNKNOWN_NAMES } from "../../../model/values.js";
import { Exclusions } from "../../../project/exclusions.js";
import { ancestorsOf } from "../../../project/paths.js";
import { pythonLayout } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { initOf } from "../../../runners/python/names.js";
import { mayBeHistoryModel } from "../../../loading/python/history-models.js";
import { isNamedInBuild, mayBeSetFromOutside } from "../../../loading/python/mentions.js";
import { namesOfferedBy } from "./offered-names.js";

export type MissingMessage = "missingModule" | "missingName" | "importFrom";

type RelativeImport = StatementOf<"importFrom">;

/** What follows a module's name in a file that it is compiled, generated or copied from. */
const SOURCE_ENDING =
  /^(\.[\w-]+)*\.(py[xicd]|pxd|so|c|cc|cpp|cu|rs|f\d*|i|ui|qrc|g4)$|^\.py[.-]|^[._-](example|sample|dist|template|default)s?\.py$/i;
const GENERATED_NAME = /_(pb2|pb2_grpc|grpc|rc|ui)$|^ui_|^_+(version|build|meta)/;
const EDITS_IMPORTS = /\b(__path__|meta_path|path_hooks|declare_namespace)\b|\bsys\.modules\b/;

const exclusionsOf = (workspace: Workspace) => new Exclusions(workspace);

function mayAppearIn(workspace: Workspace, folder: string, name: string): boolean {
  const stem = posix.join(folder, name);
  const exclusions = workspace.get(exclusionsOf);
  return (
    workspace.isDirectory(stem) ||
    [...workspace.entries(folder).keys()].some(
      (it) => it.startsWith(name) && SOURCE_ENDING.test(it.slice(name.length)),
    ) ||
    exclusions.excludesFile(`${stem}.py`) ||
    exclusions.excludesDirectory(stem) ||
    isNamedInBuild(workspace, folder, name)
  );
}

/** Whether a build, a deployment or the package's own code may supply a submodule that is not in the tree. */
function mayGainSubmodule(workspace: Workspace, parent: ProjectModule, name: string): boolean {
  const { path, file, directories } = parent;
  const loaders = [path, ...ancestorsOf(path).map(initOf)].filter((each) => workspace.isFile(each));
  if (loaders.some((each) => EDITS_IMPORTS.test(workspace.read(each) ?? ""))) return true;
  if (!directories) return file === undefined;
  // Other distributions may have parts of a namespace package that a library ships.
  const isShared = loaders.length === 0 && pythonLayout(workspace).projectOf(initOf(path)).topPackages.length > 0;
  return isShared || GENERATED_NAME.test(name) || directories.some((folder) => mayAppearIn(workspace, folder, name));
}

/** The same module, with another number of dots. */
function otherLevels(workspace: Workspace, file: string, statement: RelativeImport): Suggestion<MissingMessage>[] {
  const layout = pythonLayout(workspace);
  return ancestorsOf(file).flatMap((_, position) => {
    const { chain, found } = layout.resolve(file, position + 1, statement.module);
    const module = ".".repeat(position + 1) + statement.module;
    if (!found || chain.at(-1)?.path === file) return [];
    return { messageId: "importFrom", data: { module }, edits: [{ ...spanOf(statement.moduleSpan), text: module }] };
  });
}

export function findMissing(
  workspace: Workspace,
  file: string,
  statement: RelativeImport,
  toleratesMissingModule: boolean,
): Finding<MissingMessage>[] {
  const layout = pythonLayout(workspace);
  const { chain, found } = layout.resolve(file, statement.level, statement.module);
  const parent = chain.at(-1);
  if (!parent) return [];
  if (!found) {
    const name = statement.module.split(".")[chain.length - 1] ?? "";
    if (toleratesMissingModule || mayGainSubmodule(workspace, parent, name)) return [];
    const data = { name: parent.name === "__init__" ? name : `${parent.name}.${name}` };
    const suggestions = otherLevels(workspace, file, statement);
    return [{ messageId: "missingModule", data, span: spanOf(statement.moduleSpan), suggestions }];
  }

  const isMissing = (name: string): boolean => {
    if (name === "*" || /^__\w+__$/.test(name) || layout.submodule(parent, name)) return false;
    const offered = namesOfferedBy(workspace, parent);
    return (
      !offered.has(name) &&
      !offered.has(UNKNOWN_NAMES) &&
      !(parent.directories && mayGainSubmodule(workspace, parent, name)) &&
      !mayBeSetFromOutside(workspace, parent.name, name) &&
      !mayBeHistoryModel(workspace, parent, name)
    );
  };
  return statement.names
    .filter(({ name }) => isMissing(name))
    .map((it) => ({ messageId: "missingName", data: { name: it.name, module: parent.name }, span: spanOf(it) }));
}
