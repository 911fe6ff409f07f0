/** The folders that are on `sys.path` for one file only, because of how that file is run. */
import { posix } from "node:path";
import { ancestorsOf, isInside } from "../paths.js";
import { stored, type Workspace } from "../workspace.js";
import type { FoundProject } from "./found-project.js";
import { pathEditsOf } from "./path-edits.js";
import { isBelowPackage, programSigns } from "./programs.js";
import { folderAbovePackages, importedMembers } from "./roots.js";
import { isStandardModule } from "./stdlib.js";

export interface OwnFolders {
  /** Searched before the project's roots. */
  before: string[];
  /** Searched if nothing else has the name. */
  after: string[];
}

export const TEST_FILE = /(^|\/)(test_[^/]*|[^/]*_test|tests?|conftest)\.py$/;

/** A program or a test there has the folder on its path, and so have the modules that it imports. */
const isStartFolder = stored("is a start folder", (workspace, folder): boolean => {
  const entries = workspace.entries(folder);
  const files = [...entries.keys()].filter((name) => name.endsWith(".py")).map((name) => posix.join(folder, name));
  const isPlain = !entries.has("__init__.py");
  const runsByPath = (file: string) =>
    (isPlain && TEST_FILE.test(file)) || programSigns(workspace, file).some(({ runAs }) => runAs === "path");
  return files.some(runsByPath);
});

/** A file beside the folder imports one of its modules through its bare name, so the folder above is on the path. */
const isImportedFromBeside = stored("is imported from beside", (workspace, folder): boolean => {
  const [parent, name] = [posix.dirname(folder), posix.basename(folder)];
  const entries = workspace.entries(parent);
  if (entries.has("__init__.py") || isStandardModule(name, undefined)) return false;
  const members = workspace.entries(folder);
  return [...entries.keys()]
    .filter((each) => each.endsWith(".py"))
    .some((each) =>
      importedMembers(workspace, posix.join(parent, each)).some(
        ([top, member]) => top === name && (members.has(member) || members.has(`${member}.py`)),
      ),
    );
});

export function ownFoldersOf(workspace: Workspace, project: FoundProject, file: string): OwnFolders {
  const folder = posix.dirname(file);
  const edits = pathEditsOf(workspace, file, project.directory);
  const evidence = programSigns(workspace, file);
  const isTest = TEST_FILE.test(file);
  const conftests = ancestorsOf(file)
    .filter((each) => workspace.entries(each).has("conftest.py"))
    .map((each) => posix.join(each, "conftest.py"));
  const testFolders = [...(isTest ? [file] : []), ...conftests].map((each) => folderAbovePackages(workspace, each));
  const mayRunByPath = evidence.some(({ runAs }) => runAs !== "module");
  const above = folderAbovePackages(workspace, file);
  const isLoose = above === folder && !isBelowPackage(workspace, file);
  const before = [
    ...edits.filter(({ first }) => first).map(({ directory }) => directory),
    ...(evidence.some(({ runAs }) => runAs === "path") ? [folder] : []),
    ...(isTest && project.pytestPrepends ? testFolders : []),
  ];
  const after = [
    ...edits.map(({ directory }) => directory),
    ...testFolders,
    ...(mayRunByPath ? [folder] : []),
    // With nothing to say how loose files are run, they most likely import one another.
    ...(isLoose && !project.manageScript ? [folder] : []),
    ...(project.roots.includes(above) || !isStartFolder(workspace, above) ? [] : [above]),
    ...ancestorsOf(file)
      .filter((each) => each !== "." && !project.roots.includes(posix.dirname(each)))
      .filter((each) => isInside(project.directory, posix.dirname(each)))
      .filter((each) => !project.roots.some((root) => workspace.entries(root).has(posix.basename(each))))
      .flatMap((each) => (isImportedFromBeside(workspace, each) ? posix.dirname(each) : [])),
  ];
  return { before: [...new Set(before)], after: [...new Set(after)] };
}
