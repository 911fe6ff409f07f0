/** What Python projects mean by the names of their files, where no one tool has a say. */
import { posix } from "node:path";
import { wordsIn } from "../../model/names.js";
import { pathFrom } from "../../project/paths.js";
import { Workspace } from "../../project/workspace.js";
import { MIGRATIONS } from "../../libraries/python/django/files.js";
import { SERVER_ENTRY } from "../../libraries/python/servers.js";
import { follows } from "../../libraries/tool.js";
import { foldersBetween, initOf } from "../../runners/python/names.js";
import { CONFTEST } from "../../runners/python/pytest/files.js";
import { isBorrowedFolder, isDataFolder, isInProgramFolder } from "../conventions.js";
import { isTestTemplate } from "../templates.js";
import { isShelved } from "./shelved.js";

const TEST_FOLDER = /(^|\/)tests?\//;
const TEST_WORDS = /^(tests?|testing|specs?|checks?|conftest|e2e)$/;
const TEST_MODULE = /(^|\.)(tests?|testing|test_\w+|\w+_tests?|conftest)(\.|$)/;
const TESTING_LIBRARY = /(^|\/)(testing|testcases)(\.py$|\/(?!.*test))/;
const PROGRAM_FILE =
  /(^|\/)(main|run|(seed|populate|backfill|migrate|import|export|load|create|init|reset|drop|setup)(_\w+|db)?)\.py$/;

export const isNamedAsProgram = (path: string): boolean => PROGRAM_FILE.test(path) || isInProgramFolder(path);

export const isInTestFolder = (path: string): boolean => TEST_FOLDER.test(path);

export const hasTestPath = (path: string): boolean =>
  wordsIn(path).some((word) => TEST_WORDS.test(word)) || posix.basename(path).startsWith("test");

/** It ships base classes for other people's tests. */
export const isTestingLibrary = (path: string): boolean => TESTING_LIBRARY.test(path);

/** Its name has a meaning to Python or to pytest, so it cannot be given another. */
export const hasFixedName = (file: string): boolean =>
  /(^|\/)__(init|main)__\.py$/.test(file) || follows(CONFTEST, file);

/** Tests, migrations and server modules may use any package without the package that holds them depending on it. */
export function isSupportModule({ name, path }: { name: string; path: string }): boolean {
  return TEST_MODULE.test(name) || follows(MIGRATIONS, path) || follows(SERVER_ENTRY, path);
}

/** By its path it is code that is shown, generated, borrowed, put aside or fed to tests. `home` is the project's folder. */
export function isNamedAsData(workspace: Workspace, home: string, file: string): boolean {
  // An app may be called `examples` or `templates` too.
  const isApp = (folder: string) => !isInTestFolder(folder) && workspace.isFile(initOf(folder));
  return (
    pathFrom(home, file).startsWith(".") ||
    isTestTemplate(pathFrom(home, file)) ||
    isShelved(workspace, home, file) ||
    foldersBetween(home, file).some(
      (folder) =>
        isBorrowedFolder(folder) ||
        ((isDataFolder(home, folder, file) || /^docs?$/.test(posix.basename(folder))) && !isApp(folder)),
    )
  );
}
