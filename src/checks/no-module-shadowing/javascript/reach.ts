/** Whether a tool comes to load a file, through the imports that it resolves in its own way too. */
import { posix } from "node:path";
import { reachable } from "../../../model/graph.js";
import { locate } from "../../../project/commands/command.js";
import { stemOf } from "../../../project/javascript/extensions.js";
import { sitesNaming, type ImportSite } from "../../../project/javascript/importers.js";
import type { Workspace } from "../../../project/workspace.js";
import type { Plan } from "../../../loading/javascript/test-runs/plans.js";
import { escapeRegExp } from "../../shared/edits.js";
import { specifiersThrough } from "./search-path.js";
import { isErased } from "./syntax.js";
import { importsOf } from "./victims.js";

/** The file, and all that lead to it. `folders` are those in which the tool looks for a bare specifier. */
export function filesLeadingTo(
  workspace: Workspace,
  file: string,
  folders: readonly string[],
  isCut: (file: string) => boolean = () => false,
): string[] {
  const sitesOf = (each: string): ImportSite[] => [
    ...importsOf(workspace, each),
    ...folders
      .flatMap((folder) => specifiersThrough("*", posix.join(folder, "*"), each))
      .flatMap((specifier) => [...sitesNaming(workspace, specifier)]),
  ];
  const importersOf = (each: string) =>
    isCut(each) ? [] : sitesOf(each).flatMap((site) => (isErased(workspace, site) ? [] : site.file));
  return [...reachable([file], importersOf)];
}

/** A test of the run comes to the import, and mocks neither it nor any module on the way. */
export function isLoadedByTests(
  workspace: Workspace,
  { collector }: Plan,
  { file, specifier }: ImportSite,
  folders: readonly string[],
): boolean {
  if (collector.automock) return false;
  const setups = (collector.setupFiles ?? []).flatMap((path) => locate(collector.rootDirectory, path) ?? []);
  const mocks = (test: string, name: string) => {
    const call = new RegExp(
      `\\b(mock|doMock|unstable_mockModule)\\(\\s*["'\`]([^"'\`]*/)?${escapeRegExp(name)}[./"'\`]`,
    );
    return [test, ...setups].some((each) => call.test(workspace.read(each) ?? ""));
  };
  const nameOf = (module: string) => posix.basename(stemOf(module).replace(/\/index$/, ""));
  return filesLeadingTo(workspace, file, folders)
    .filter((each) => collector.reach(each) === "collected" && !mocks(each, posix.basename(specifier)))
    .some((test) => filesLeadingTo(workspace, file, folders, (each) => mocks(test, nameOf(each))).includes(test));
}
