import type { Expression } from "../../model/facts.js";
import type { Location } from "../../model/location.js";
import { dottedName } from "../../model/walk.js";
import { readJsonWithComments, stringAt, stringsAt, tableAt, valueAt } from "../../project/config-files.js";
import { javascriptFacts } from "../../project/javascript/facts.js";
import { folderOf, isInside, resolvePath } from "../../project/paths.js";
import { filesMatching, textMatches } from "../../project/text-search.js";
import type { Workspace } from "../../project/workspace.js";
import {
  inOrder,
  type Application,
  type ApplicationStart,
  type JavaScriptTool,
  type Manner,
  type Program,
} from "./application.js";
import { decoratorsIn, propertyIn, textIn, type Decorator } from "./decorators.js";

const CORE = "@angular/core";
const BUILDER = /angular.*:(application|browser(-esbuild)?|webpack-browser)$/;

function declarablesIn(workspace: Workspace, file: string): Decorator[] {
  const decorators = decoratorsIn(javascriptFacts(workspace, file));
  return decorators.filter(({ name, from }) => from === CORE && /^(Component|Directive|Pipe)$/.test(name));
}

function templateOf(workspace: Workspace, file: string, { args: [options] }: Decorator): string {
  const url = textIn(options, "templateUrl");
  const path = url === undefined ? undefined : resolvePath(folderOf(file), url);
  const template = (path === undefined ? textIn(options, "template") : workspace.read(path)) ?? "";
  return template.replace(/<!--[^]*?-->/g, "");
}

const templatesIn = (workspace: Workspace, file: string) =>
  declarablesIn(workspace, file).map((each) => templateOf(workspace, file, each));

/** A component of an `NgModule` is given an import for each declarable that its template uses. */
function usedInTemplates(app: Application, modules: readonly string[]): string[] {
  const { workspace } = app;
  const all = app.modulesIn(app.owner.directory);
  if (!all.some((file) => textMatches(workspace, file, /\bdeclarations\s*:/))) return [];
  const words = new Set(
    all.flatMap(
      (file) =>
        templatesIn(workspace, file)
          .join(" ")
          .match(/[\w-]+/g) ?? [],
    ),
  );
  const namesOf = ({ args: [options] }: Decorator) =>
    (textIn(options, "selector") ?? textIn(options, "name"))?.match(/[\w-]+/g) ?? [];
  return modules.filter((file) => declarablesIn(workspace, file).some((it) => namesOf(it).some((w) => words.has(w))));
}

/** The projects of `angular.json`, and those that Nx keeps in files of their own. Paths start at the package. */
function projectsOf({ workspace, owner }: Application, config: string): unknown[] {
  const ofNx = filesMatching(workspace, /(^|\/)project\.json$/).filter((file) => isInside(owner.directory, file));
  return [
    ...Object.values(tableAt(readJsonWithComments(workspace, config), "projects")),
    ...ofNx.map((file) => readJsonWithComments(workspace, file)),
  ];
}

function angularStarts(app: Application): ApplicationStart[] {
  const manner: Manner = {
    host: "angular",
    skipsModules: "flagged",
    dropsUnused: true,
    loadsLazily: true,
    reordersChunks: true,
    importsUnseen: (modules) => usedInTemplates(app, modules),
    // What only a `@defer` block uses is imported later.
    rewrites: (file) => templatesIn(app.workspace, file).some((template) => template.includes("@defer")),
  };
  return projectsOf(app, app.path("angular.json")).flatMap((project) => {
    const build = valueAt(project, "architect", "build") ?? valueAt(project, "targets", "build");
    if (!BUILDER.test(stringAt(build, "builder") ?? stringAt(build, "executor") ?? "")) return [];
    const paths = ["polyfills", "browser", "main"].flatMap((key) => stringsAt(build, "options", key));
    return inOrder(app.modulesAt(...paths.map((path) => app.path(path))), manner);
  });
}

/** The compiler keeps only those of a component's `imports` that its template uses. */
function refusal(program: Program, { file, span }: Location): string | undefined {
  const { workspace } = program;
  const isUsedIn = (template: string, item: Expression) => {
    const origin = program.originOf(file, dottedName(item) ?? "");
    const declared = origin && declarablesIn(workspace, origin.file).find(({ owner }) => owner === origin.name);
    const selector = textIn(declared?.args[0], "selector") ?? "";
    return /^[\w-]+$/.test(selector) && new RegExp(`<${selector}[\\s/>]`).test(template);
  };
  const isNeeded = declarablesIn(workspace, file).some((component) => {
    const imports = propertyIn(component.args[0], "imports");
    const item = imports?.kind === "sequence" ? imports.items.find(({ end }) => end === span.end) : undefined;
    return item !== undefined && isUsedIn(templateOf(workspace, file, component), item);
  });
  return isNeeded ? "TypeError: Cannot read properties of undefined (reading 'ɵcmp')" : undefined;
}

export const angular: JavaScriptTool = {
  name: "Angular",
  packages: [CORE],
  starts: angularStarts,
  refusals: (program) => (read) => refusal(program, read),
};
