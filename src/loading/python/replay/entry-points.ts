/** The ways in which a Python project is really started. */
import { remember } from "../../../model/cache.js";
import { reachable, reversed } from "../../../model/graph.js";
import type { ProjectModule } from "../../../model/modules.js";
import { ancestorsOf, pathIn } from "../../../project/paths.js";
import { pythonLayout, type PythonProject } from "../../../project/python/layout.js";
import { programSigns } from "../../../project/python/programs.js";
import { textMatches } from "../../../project/text-search.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { serverLoaders } from "../applications.js";
import { withPytestPlugins } from "../test-runs/pytest-plugins.js";
import { runsShownToCollect, shownPytestRuns } from "../test-runs/witnesses.js";
import { afterDjangoSetUp, djangoSetUp } from "./django-start-up.js";
import type { EntryPoint } from "./entry-point.js";
import { importsOf } from "./events.js";
import type { ModuleGraph, Node } from "./module-graph.js";

const IMPORTS_DJANGO = /\b(from +|import\b.*\b)django\b/;

/** The modules whose load may start Django, or need it to have started. */
function findDjangoUsers(graph: ModuleGraph): Set<Node> {
  const users = graph.nodes.filter(
    ({ module }) => module?.file && textMatches(graph.workspace, module.file, IMPORTS_DJANGO),
  );
  return reachable(
    users,
    reversed(graph.nodes, ({ imports }) => imports),
  );
}

function importing(graph: ModuleGraph, label: string, module: ProjectModule, after?: EntryPoint): EntryPoint {
  return { label, program: graph.addProgram(module.path, importsOf([module])), after };
}

function programsOf(graph: ModuleGraph, project: PythonProject): EntryPoint[] {
  const { workspace } = graph;
  const layout = pythonLayout(workspace);
  return project.files.flatMap((file) => {
    const module = layout.moduleOf(file);
    const served =
      serverLoaders(workspace, file).length > 0 ? [importing(graph, `Serving ${module.name}`, module)] : [];
    const evidence = programSigns(workspace, file).find((each) => each.evidence !== "assumed");
    if (!evidence) return served;
    // `python -m` imports the packages first.
    const packages = evidence.runAs === "path" ? [] : importsOf(layout.parentsOf(module), evidence.runAs === "unknown");
    const { events } = pythonInterpreter(workspace).loadAsMain(module);
    return [{ label: `Running ${file}`, program: graph.addProgram(file, [...packages, ...events]) }, ...served];
  });
}

/** Each test module run alone, after the `conftest.py` files above it and their plugins. */
function testsOf(graph: ModuleGraph, project: PythonProject, setUp: EntryPoint | undefined): EntryPoint[] {
  const { workspace } = graph;
  const layout = pythonLayout(workspace);
  const loaded = new Set(shownPytestRuns(workspace).flatMap(({ conftests }) => conftests));
  const conftests = new Map<string, EntryPoint>();
  const tests = project.files
    .filter((file) => runsShownToCollect(workspace, file).length > 0)
    .map((file) => {
      let after = setUp;
      for (const folder of ancestorsOf(file).reverse()) {
        const conftest = pathIn(folder, "conftest.py");
        if (!loaded.has(conftest)) continue;
        after = remember(conftests, conftest, () => {
          const modules = withPytestPlugins(pythonInterpreter(workspace), [layout.moduleOf(conftest)]);
          return { label: `Loading ${conftest}`, program: graph.addProgram(conftest, importsOf(modules)), after };
        });
      }
      return importing(graph, `Running the tests in ${file}`, layout.moduleOf(file), after);
    });
  return [...conftests.values(), ...tests];
}

function entryPointsOf(graph: ModuleGraph, project: PythonProject, djangoUsers: Set<Node>): EntryPoint[] {
  const setUp = project.usesDjango ? djangoSetUp(graph, project) : undefined;
  const programs = [
    ...project.consoleScripts.map((module) => importing(graph, `The console script in ${module.name}`, module)),
    ...programsOf(graph, project),
  ];
  for (const entryPoint of programs) {
    // The events do not tell when a program starts Django, so it gets the benefit of having done so first.
    const { path, imports } = entryPoint.program;
    if ([graph.at(path), ...imports].some((node) => node && djangoUsers.has(node))) entryPoint.after = setUp;
  }
  return [
    ...(setUp ? [setUp, ...afterDjangoSetUp(graph, project, setUp)] : []),
    ...programs,
    ...[...project.topPackages, ...project.settingsModules.slice(1)].map((module) => ({
      ...importing(graph, `Importing ${module.name}`, module),
      within: project.directory,
    })),
    ...testsOf(graph, project, setUp),
  ];
}

/** The most telling come first, and each comes after the one that it follows. */
export function findEntryPoints(graph: ModuleGraph): EntryPoint[] {
  const djangoUsers = findDjangoUsers(graph);
  return pythonLayout(graph.workspace).projects.flatMap((project) => entryPointsOf(graph, project, djangoUsers));
}
