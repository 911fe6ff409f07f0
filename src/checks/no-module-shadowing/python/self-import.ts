/** A module that imports its own name, and means a library that the project does not declare. */
import type { Statement } from "../../../model/facts.js";
import { contains, spanOf } from "../../../model/location.js";
import { isInside, pathIn } from "../../../project/paths.js";
import { describeLocation } from "../../../project/positions.js";
import { statementsNear } from "../../../project/python/statements.js";
import { filesImportingWord } from "../../../project/python/importers.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { isMainTest, programSigns } from "../../../project/python/programs.js";
import { isFoundBeforePath } from "../../../project/python/stdlib.js";
import type { Workspace } from "../../../project/workspace.js";
import { SOMETIMES_BUILT_IN } from "../../../libraries/python/known-imports.js";
import { isIdleData } from "../../../loading/bystanders.js";
import { mayActOnLoad } from "../../../loading/python/content.js";
import { absoluteModulesIn, demandFrom, importsIn } from "../../../loading/python/sys-path/outside-imports.js";
import type { PathInsertion } from "../../../loading/python/sys-path/programs.js";
import type { Problem } from "../problem.js";
import {
  describeFolder,
  insertionsFor,
  lacks,
  membersTaken,
  REORDERS_PATH,
  topModuleOf,
  type TopModule,
} from "./top-module.js";

/** What goes wrong with the import, for the message. */
function lackIn(workspace: Workspace, own: TopModule, statement: Statement): string | undefined {
  const member = membersTaken(workspace, own.file, own.name).find((it) => lacks(workspace, own, it));
  if (member !== undefined) return `which has no \`${member}\``;
  return statement.kind === "importFrom" && statement.names[0]?.name === "*" ? "and no new names" : undefined;
}

function isLoadedUnder(workspace: Workspace, { file, name }: TopModule, { starts, reach }: PathInsertion): boolean {
  const isProgram = (start: string) => programSigns(workspace, start).length > 0 || mayActOnLoad(workspace, start);
  // A file that only defines names may be a plugin, which its host loads under another name.
  const running = reach === "presumed" ? starts.filter(isProgram) : starts;
  return demandFrom(workspace, running, name, (demand) => demand.file === file) !== undefined;
}

export function selfImport(workspace: Workspace, file: string): Problem | undefined {
  const own = topModuleOf(workspace, file);
  if (own?.kind !== "module" || !filesImportingWord(workspace, own.name).includes(file)) return undefined;
  const { name, folder, project } = own;
  if (isFoundBeforePath(name, project.pythonVersion) || SOMETIMES_BUILT_IN.has(name)) return undefined;
  const guards = statementsNear(workspace, file, "import").filter(({ kind }) => kind === "try" || kind === "if");
  const statement = importsIn(workspace, file).find(
    (it) =>
      absoluteModulesIn(it).some((module) => module.split(".")[0] === name) &&
      !guards.some((guard) => contains(guard, it) && !(guard.kind === "if" && isMainTest(guard.test))),
  );
  if (!statement || REORDERS_PATH.test(workspace.read(file) ?? "")) return undefined;
  // With another module of that name in the project, the file may well be run with `-m`.
  const isNamesake = (other: string) =>
    other !== file && project.roots.some((root) => isInside(pathIn(root, name), other.replace(/\.py$/, "")));
  if (pythonLayout(workspace).files.some(isNamesake)) return undefined;

  const lack = lackIn(workspace, own, statement);
  const insertion = lack && insertionsFor(workspace, own).find((it) => isLoadedUnder(workspace, own, it));
  if (!insertion || isIdleData(workspace, file)) return undefined;
  const at = { file, span: spanOf(statement) };
  return {
    messageId: "importsItself",
    data: { actor: insertion.actor, folder: describeFolder(folder), place: describeLocation(workspace, at), lack },
    trace: [{ ...at, label: `import ${name}` }],
  };
}
