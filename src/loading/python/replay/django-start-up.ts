/** What Django imports, in the order in which it does. */
import type { ProjectModule } from "../../../model/modules.js";
import type { LoadEvent } from "../../../model/python/events.js";
import { stringOf } from "../../../model/values.js";
import { pythonLayout, type PythonProject } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { MODELS } from "../../../libraries/python/django/files.js";
import { SERVER_ENTRY } from "../../../libraries/python/servers.js";
import { follows } from "../../../libraries/tool.js";
import { installedApps, readyEvents, type InstalledApp } from "../django/apps.js";
import { djangoSetting, listSetting } from "../django/settings.js";
import type { EntryPoint } from "./entry-point.js";
import { importsOf } from "./events.js";
import { lastPart, type ModuleGraph, type Node } from "./module-graph.js";

const AUTODISCOVERING_ADMINS = ["django.contrib.admin", "django.contrib.admin.apps.AdminConfig"];

/** The ways to name an app in `INSTALLED_APPS`. */
function entriesFor({ module, config, configModule }: InstalledApp): string[] {
  return config && configModule ? [module.name, `${configModule.name}.${config.name}`] : [module.name];
}

/** Each app's `ready()`. The admin's own imports the `admin` module of every app. */
function readyPhase(workspace: Workspace, project: PythonProject, apps: InstalledApp[]): LoadEvent[] {
  const layout = pythonLayout(workspace);
  const admins = apps.map(({ module }) => layout.submodule(module, "admin"));
  const entries = listSetting(workspace, project, "INSTALLED_APPS");
  const appsByEntry = new Map(apps.flatMap((app) => entriesFor(app).map((entry) => [entry, app] as const)));
  return entries.flatMap((entry) => {
    const app = appsByEntry.get(entry);
    if (app) return readyEvents(workspace, project, app);
    if (AUTODISCOVERING_ADMINS.includes(entry)) return importsOf(admins);
    // A config of the project's own may stand in for the admin's.
    const isReplacement = entry.endsWith("AdminConfig") && !entry.startsWith("django.");
    return isReplacement ? importsOf(admins, true) : [];
  });
}

/** `django.setup()`. */
export function djangoSetUp(graph: ModuleGraph, project: PythonProject): EntryPoint {
  const { workspace } = graph;
  const layout = pythonLayout(workspace);
  const apps = installedApps(workspace, project);
  // An app that could not be worked out may be installed too, and load a cycle from its harmless side.
  const anyModels = project.files
    .filter((file) => file.includes("/") && follows(MODELS, file))
    .map((file) => layout.moduleOf(file));
  const events = [
    ...importsOf(project.settingsModules.slice(0, 1)),
    ...importsOf(apps.flatMap(({ configModule, module }) => [configModule, module])),
    ...importsOf(apps.map(({ module }) => layout.submodule(module, "models"))),
    ...importsOf(anyModels, true),
    ...readyPhase(workspace, project, apps),
  ];
  return { label: "Django's start-up", program: graph.addProgram(project.directory, events) };
}

export function rootUrlconf(workspace: Workspace, project: PythonProject): ProjectModule | undefined {
  const name = stringOf(djangoSetting(workspace, project, "ROOT_URLCONF"));
  return name === undefined ? undefined : pythonLayout(workspace).findModule(project, name);
}

/** The modules in a subpackage of an app, in the order of their names. */
function modulesIn(app: Node, ...path: string[]): ProjectModule[] {
  const folder = path.reduce<Node | undefined>((node, name) => node?.children.get(name), app);
  return [...(folder?.children ?? [])].flatMap(([name, { module }]) => (module && !name.startsWith("_") ? module : []));
}

/** What Django goes on to import, depending on what it is asked to do. */
export function afterDjangoSetUp(graph: ModuleGraph, project: PythonProject, setUp: EntryPoint): EntryPoint[] {
  const { workspace } = graph;
  const layout = pythonLayout(workspace);
  const holderOf = (name: string) => layout.findModule(project, name.slice(0, name.lastIndexOf(".")));
  const load = (label: string, modules: (ProjectModule | undefined)[], after = setUp): EntryPoint => ({
    label,
    program: graph.addProgram(project.directory, importsOf(modules)),
    after,
  });

  const apps = installedApps(workspace, project).map(({ module }) => graph.nodeOf(module));
  const inApps = (...path: string[]) => apps.flatMap((app) => modulesIn(app, ...path));
  const urlconf = [rootUrlconf(workspace, project)];
  const middleware = listSetting(workspace, project, "MIDDLEWARE").map(holderOf);
  const servers = project.files.filter((file) => follows(SERVER_ENTRY, file));

  // The system checks load the URLconf before anything else. A production server starts with the middleware.
  const checked = load("Loading Django's URLconf", urlconf);
  const served = load("Loading Django's middleware", middleware);
  return [
    checked,
    served,
    load("Loading Django's middleware after its URLconf", middleware, checked),
    load("Loading Django's URLconf after its middleware", urlconf, served),
    ...servers.map((file) => load(`Serving ${file}`, [layout.moduleOf(file)], served)),
    ...inApps("management", "commands").map((command) =>
      load(`The management command ${lastPart(command.name)}`, [command]),
    ),
    load("Loading Django's template tag libraries", inApps("templatetags")),
    load("Loading Django's migrations", inApps("migrations"), checked),
  ];
}
