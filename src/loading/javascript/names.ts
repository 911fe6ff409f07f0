/** What JavaScript projects mean by the names of their files, where no one tool has a say. */
import { posix } from "node:path";
import { wordsIn } from "../../model/names.js";
import { javascriptLayout } from "../../project/javascript/layout.js";
import { ancestorsOf, pathFrom } from "../../project/paths.js";
import { Workspace } from "../../project/workspace.js";
import { isDataFolder, isInProgramFolder } from "../conventions.js";
import { isTestTemplate } from "../templates.js";

const TEST_FILE = /[._-](test|spec)\.\w+$/;
const OTHER_TEST = /\.(stories|cy)\.\w+$|(^|\/)__tests__\//;
const TYPE_TEST_FOLDER = /(^|\/)_*(type[_-]?tests?|dtslint)_*\//;
const TYPE_WORDS = /^(types?|typings?|typecheck|typescript|dts|tsd)$/;
const SETUP_FILE = /(^|[/.])(global[.-]?)?(setup|teardown)([.-]?(tests?|env))?\.\w+$/i;
const PROGRAM_FILE = /(^|\/)(seed([.-].*)?|migrate|main|server|worker|cli)\.\w+$/;
/** A migration that no tool loads is run by hand. */
const DATABASE_JOB = /(^|\/)(migrations?|migrate|patches|maintenance)\/|(^|\/)(migrat(e|ion)|backfill)[._-][^/]*\.\w+$/;
const TEST_CODE = /(^|[/._-])(tests?|specs?|testing|mocks?|fixtures?|test-?(utils?|helpers?))[/._-]/i;
const SUPPORT_CODE =
  /(^|\/)(__\w+__|tests?|e2e|fixtures|examples?|samples?|demos?|scripts|bench(marks?)?)\/|[.-](bench|config|setup)\.\w+$/;
const STUB_FOLDER = /^[._]*(blueprints?|stubs|mocks|snapshots)_*$/i;
const SWITCHED_OFF =
  /\.(disabled|skip|skipped|ignored?|wip|bak|old|template|tmpl)\.[^/]*$|(^|\/)[._]*(disabled|skipped|quarantined?)_*\//;

export const hasTestSuffix = (path: string): boolean => TEST_FILE.test(path);

/** A test or a story. */
export const isNamedAsTest = (path: string): boolean => TEST_FILE.test(path) || OTHER_TEST.test(path);

export const isNamedAsTypeTest = (path: string): boolean => TYPE_TEST_FOLDER.test(path);

export const speaksOfTypes = (path: string): boolean => wordsIn(path).some((word) => TYPE_WORDS.test(word));

export const isNamedAsSetup = (path: string): boolean => SETUP_FILE.test(path) && /test|e2e|global/i.test(path);

export const isNamedAsProgram = (path: string): boolean =>
  PROGRAM_FILE.test(path) || DATABASE_JOB.test(path) || isInProgramFolder(path);

/** An application that is made there is one that another mounts. */
export const isAmongRouters = (path: string): boolean => /(^|\/)(routes|routers)\//.test(path);

/** It exists only for the tests. */
export const isNamedAsTestCode = (path: string): boolean => TEST_CODE.test(path);

export const isNamedAsSwitchedOff = (path: string): boolean => SWITCHED_OFF.test(path);

/** Tests, stories and tool configs may use any package without the package that holds them depending on it. */
export function isSupportCode(workspace: Workspace, file: string): boolean {
  const path = pathFrom(javascriptLayout(workspace).packageOf(file).directory, file);
  return SUPPORT_CODE.test(path) || isNamedAsTest(path);
}

/** The folders around a file whose names say that they hold data. */
export function dataFoldersAround(home: string, file: string): string[] {
  return ancestorsOf(file).filter(
    (folder) => isDataFolder(home, folder, file) || STUB_FOLDER.test(posix.basename(folder)),
  );
}

export function isNamedAsData(home: string, file: string): boolean {
  return isTestTemplate(pathFrom(home, file)) || dataFoldersAround(home, file).length > 0;
}
