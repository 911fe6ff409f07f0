/** Files that lie about in a package which says how it is run, and that nothing there leads to. */
import { posix } from "node:path";
import { reachable } from "../../model/graph.js";
import { hasSign, type FileLoader } from "../../model/loaders.js";
import { programName, type Command } from "../../project/commands/command.js";
import { projectCommands } from "../../project/commands/index.js";
import { configOf } from "../../project/javascript/configs.js";
import { isJavaScript, isTypeScript, stemOf } from "../../project/javascript/extensions.js";
import { fileLoadedBy, likelySpecifiers } from "../../project/javascript/importers.js";
import { javascriptLayout } from "../../project/javascript/layout.js";
import { folderOf, isInside } from "../../project/paths.js";
import { fileIndex } from "../../project/text-search.js";
import { stored, type Workspace } from "../../project/workspace.js";
import { importersIn, loadersOf } from "../loaders.js";
import { applicationStarts } from "./applications.js";
import { autoloadersOf } from "./autoloaders.js";
import { entryLoaders } from "./entries.js";

const MAY_NAME_MODULES = /\.(vue|svelte|astro|mdx|html?|ejs|hbs|njk|pug|jinja2?|j2)$/;
/** The last part of a path in quotes: a relative or aliased one, or one with a script's extension. */
const NAMED_MODULE = /["'`](?:[^"'`\s]*\/([\w.-]+)|([\w.-]+\.[cm]?[jt]sx?))["'`]/g;
const CONFIG_OF_A_TOOL = /(\.conf(ig)?|^\.\w+rc|^[a-zA-Z]+file)\.\w+$/;

const byNamedModule = fileIndex(
  "named modules",
  (workspace) => workspace.files().filter((file) => isJavaScript(file) || MAY_NAME_MODULES.test(file)),
  (workspace, file) =>
    [...(workspace.read(file) ?? "").matchAll(NAMED_MODULE)].map(([, last, whole]) => stemOf(last ?? whole ?? "")),
);

/** A page, a component or a worker's parent loads a file by no import that is followed. */
function filesNaming(workspace: Workspace, file: string): readonly string[] {
  const stem = stemOf(posix.basename(file));
  const name = stem === "index" ? posix.basename(folderOf(file)) : stem;
  const leadsElsewhere = (other: string) =>
    likelySpecifiers(workspace, other).some(
      (specifier) =>
        stemOf(posix.basename(specifier)) === name &&
        (fileLoadedBy(workspace, { file: other, specifier, how: "require" }) ?? file) !== file,
    );
  return byNamedModule.filesWith(workspace, name).filter((other) => !leadsElsewhere(other));
}

function checksTypes(workspace: Workspace, { argv, cwd }: Command): boolean {
  const words = argv.slice(0, 4).map(programName).join(" ");
  if (/(^| )(tsc|tsgo|vue-tsc|svelte-check|nest build)( |$)/.test(words)) return true;
  const nextConfigs = ["js", "mjs", "ts"].map((each) => workspace.read(posix.join(cwd, `next.config.${each}`)));
  return /(^| )next build\b/.test(words) && !/ignoreBuildErrors:\s*true/.test(nextConfigs.join(""));
}

/** The compiler reads all that its config covers, imported or not. */
function isCompiled(workspace: Workspace, file: string): boolean {
  return (
    isTypeScript(file) &&
    configOf(workspace, file)?.covers(file) === true &&
    projectCommands(workspace).some((command) => isInside(command.cwd, file) && checksTypes(workspace, command))
  );
}

const saysHowItIsRun = stored("says how it is run", (workspace, directory): boolean => {
  const layout = javascriptLayout(workspace);
  const isOwn = (file: string) => layout.packageOf(file).directory === directory;
  const isEntry = (file: string) => hasSign(entryLoaders(workspace, file), "command", "bin", "main", "export");
  return (
    layout.files.some((file) => isOwn(file) && isEntry(file)) ||
    applicationStarts(workspace).some(({ file }) => isOwn(file))
  );
});

const startsApplication = stored("starts an application", (workspace, path): boolean => {
  return applicationStarts(workspace).some(({ file }) => file === path);
});

/** A shebang, or making an application, shows that a file could be run, and not that anyone still does. */
function isMoreThanLooks({ sign, evidence }: FileLoader): boolean {
  return evidence !== "assumed" && !["import", "content", "shebang", "application"].includes(sign);
}

export function isLeftOver(workspace: Workspace, file: string): boolean {
  const users = (each: string) => [
    ...importersIn(loadersOf(workspace, each)),
    ...autoloadersOf(workspace, each),
    ...filesNaming(workspace, each),
  ];
  const isInUse = (each: string) =>
    !isJavaScript(each) ||
    loadersOf(workspace, each).some(isMoreThanLooks) ||
    startsApplication(workspace, each) ||
    CONFIG_OF_A_TOOL.test(posix.basename(each)) ||
    isCompiled(workspace, each) ||
    !saysHowItIsRun(workspace, javascriptLayout(workspace).packageOf(each).directory);
  // Stops at the first file in use, which is seldom far.
  const reached = reachable([file], (each) => (isInUse(each) ? [] : users(each)));
  return ![...reached].some(isInUse);
}
