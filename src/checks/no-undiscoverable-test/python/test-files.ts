/** Makes a Python test file discoverable: adds the packages above it, and gives it a name that its runner accepts. */
import { posix } from "node:path";
import { hasSign } from "../../../model/loaders.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { pythonLayout } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { TASKS } from "../../../libraries/python/celery.js";
import { APP_MODULES } from "../../../libraries/python/django/files.js";
import { follows } from "../../../libraries/tool.js";
import { pathLoaders } from "../../../loading/python/loaders.js";
import { hasFixedName, isInTestFolder } from "../../../loading/python/names.js";
import { definitionsIn, functionsIn, isClass } from "../../../loading/python/test-runs/definitions.js";
import { PythonFile } from "../../shared/python/file.js";
import { renamesOf, type FileChange, type Refusal } from "../file-change.js";
import { isNamedAsTest, strandedMention } from "../mentions.js";
import { strandedNamesake } from "../namesakes.js";
import { findLostTests } from "./findings.js";
import { obstacleToPackage } from "./packages.js";
import { renamePythonModule } from "./rename.js";

/** A module that merely has some tests in it keeps its name. */
function isMainlyTests(workspace: Workspace, file: string): boolean {
  if (isNamedAsTest(file)) return true;
  return definitionsIn(pythonFacts(workspace, file).body).every(
    (it) =>
      [it, ...(isClass(it) ? functionsIn(it.body) : [])].some(({ name }) => /test|^_[^_]/i.test(name)) ||
      (it.decorators.length > 0 &&
        /fixture/.test(workspace.read(file)?.slice(it.decorators[0]?.start, it.start) ?? "")),
  );
}

function rename(workspace: Workspace, file: string, target: string): Omit<FileChange, "creates"> | Refusal {
  const isNamedAfterItsSubject = isInTestFolder(file) && [APP_MODULES, TASKS].some((it) => follows(it, file));
  if (hasFixedName(file) || (hasSign(pathLoaders(workspace, file), "tool") && !isNamedAfterItsSubject))
    return { refusal: "a framework may load it by its name" };
  const folder = target.replace(/\.py$/, "");
  if (workspace.isDirectory(folder)) return { refusal: `${folder} has the name that it would get` };
  const { name } = pythonLayout(workspace).moduleOf(file);
  const spellings = name.includes(".")
    ? [name.split(".").slice(-2).join(".")]
    : ["-m", "unittest", "manage.py test"].map((command) => `${command} ${name}`);
  const mention = strandedMention(workspace, file, target, spellings);
  if (mention) return { refusal: mention };
  const edits = renamePythonModule(new PythonFile(workspace, file), target);
  if ("refusal" in edits) return edits;

  const companionsOf = (path: string) => [
    `${path}i`,
    posix.join(posix.dirname(path), "__snapshots__", `${posix.basename(path, ".py")}.ambr`),
  ];
  const renames = renamesOf(workspace, file, target, companionsOf);
  const namesake = strandedNamesake(workspace, file, renames.flat());
  if (namesake) return { refusal: namesake };
  return { renames, edits, doubt: isMainlyTests(workspace, file) ? undefined : "it holds more than tests" };
}

/** Undefined if new packages and a new name are not all that the file needs. */
export function pythonTestFileChange(workspace: Workspace, file: string): FileChange | Refusal | undefined {
  const losses = findLostTests(workspace, file).map(({ loss }) => loss);
  const { obstacles = [], doubt } = losses.find((loss) => loss.cause === "file") ?? {};
  if (obstacles.length === 0 || obstacles.some(({ cause }) => cause !== "fileName" && cause !== "missingInit"))
    return undefined;
  if (doubt !== undefined) return { refusal: doubt };
  const init = obstacles.find((it) => it.cause === "missingInit");
  const name = obstacles.find((it) => it.cause === "fileName");
  if (init && init.hidden.length > 0) return { refusal: `the new package would hide ${init.hidden.join(" and ")}` };
  const creates = init?.create ?? [];
  const obstacle = creates.map((it) => obstacleToPackage(workspace, it)).find(Boolean);
  if (obstacle) return { refusal: obstacle };
  if (!name) return { creates, renames: [], edits: new Map() };
  if (name.rename === undefined) return { refusal: "no free name suits its runner" };
  const renamed = rename(workspace, file, name.rename);
  return "refusal" in renamed ? renamed : { creates, ...renamed };
}
