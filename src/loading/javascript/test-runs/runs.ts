/** The runs of JavaScript tests that a project makes, with what each one's config says. */
import { posix } from "node:path";
import { remember } from "../../../model/cache.js";
import { ROOT, type Command } from "../../../project/commands/command.js";
import { isJavaScript } from "../../../project/javascript/extensions.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { locate, pathsBelow } from "../../../runners/javascript/globs.js";
import type { RunnerName } from "../../../runners/javascript/runner.js";
import { allPlans, plansAround, scopesOf, type Plan } from "./plans.js";
import { reachOf } from "./reach.js";

/** One project of one command. Paths are workspace paths. */
export interface JavaScriptTestRun {
  runner: RunnerName;
  /** The file that holds or implies the command. */
  source: string;
  /** The package script that holds the command. */
  scriptName?: string;
  command?: Command;
  projectName?: string;
  configFile?: string;
  rootDirectory: string;
  /** The source files that it certainly collects. */
  readonly files: ReadonlySet<string>;
  /** The project's files that run in each test's own process before it. */
  setupFiles: string[];
  globalSetup: string[];
  /** What the two lists above name that is no file of the project, such as `dotenv/config`. */
  externalSetup: string[];
  environment?: string;
  /** Jest's `preset`, as written. */
  preset?: string;
  automock: boolean;
  roots: string[];
  isFullyKnown: boolean;
  /** The workspace file, or the other specifier, that the config puts in a specifier's place. Or `"unknown"`. */
  remap(specifier: string, importer: string): string | undefined;
}

function fileNamed(workspace: Workspace, folder: string, written: string): string | undefined {
  const layout = javascriptLayout(workspace);
  const path = locate(folder, written);
  const file = path === undefined ? undefined : layout.javascriptAt(path);
  if (file !== undefined || /^[./]/.test(written)) return file;
  const found = layout.resolve(posix.join(folder, "index.js"), written, "require");
  return found && "module" in found ? found.module.path : undefined;
}

function describe(workspace: Workspace, plan: Plan): JavaScriptTestRun {
  // A run goes when its plan does.
  allPlans(workspace);
  const { runner, collector, source, scriptName, command } = plan;
  const { rootDirectory, projectName, configFile, environment, preset, setupFiles = [], globalSetup = [] } = collector;
  const own = (names: string[]) => [
    ...new Set(names.flatMap((name) => fileNamed(workspace, rootDirectory, name) ?? [])),
  ];
  let files: Set<string> | undefined;
  const replacements = new Map<string, string | null | undefined>();
  const modules = new Map<string, string | undefined>();
  return {
    runner: runner.name,
    source,
    scriptName,
    command,
    projectName,
    configFile,
    rootDirectory,
    get files() {
      return (files ??= new Set(
        [...new Set(scopesOf(plan).flatMap((scope) => [scope, ...pathsBelow(workspace, scope)]))].filter(
          (file) =>
            isJavaScript(file) &&
            javascriptLayout(workspace).isOwn(file) &&
            reachOf(workspace, plan, file) === "collected",
        ),
      ));
    },
    setupFiles: own(setupFiles),
    globalSetup: own(globalSetup),
    externalSetup: [...setupFiles, ...globalSetup]
      .filter((name) => own([name]).length === 0)
      .map((name) => name.replace(ROOT, ".")),
    environment,
    preset,
    automock: collector.automock ?? false,
    roots: collector.roots ?? [rootDirectory],
    isFullyKnown: collector.isFullyKnown,
    remap(specifier, importer) {
      const found = remember(replacements, specifier, () => collector.remap?.(specifier));
      if (found === undefined || (found !== null && !/^[./]/.test(found))) return found;
      if (found === null) return "unknown";
      const folder = posix.dirname(importer);
      const find = () => fileNamed(workspace, folder, found) ?? fileNamed(workspace, rootDirectory, found);
      return remember(modules, `${folder} ${found}`, find) ?? "unknown";
    },
  };
}

export function runOf(workspace: Workspace, plan: Plan): JavaScriptTestRun {
  return workspace.getFor(describe, plan);
}

export function javascriptTestRuns(workspace: Workspace): JavaScriptTestRun[] {
  return allPlans(workspace).map((plan) => runOf(workspace, plan));
}

/** The runs that certainly load a file as a test file. */
export function javascriptRunsCollecting(workspace: Workspace, file: string): JavaScriptTestRun[] {
  return plansAround(workspace, file).flatMap((plan) =>
    reachOf(workspace, plan, file) === "collected" ? runOf(workspace, plan) : [],
  );
}

export interface JestModuleDirectories {
  configFile: string;
  rootDirectory: string;
  /** `moduleDirectories`, then `modulePaths`. A bare name such as `node_modules` is given as its folder in the root. */
  directories: string[];
}

/** For each Jest project that looks for packages anywhere but in `node_modules`. */
export function jestModuleDirectories(workspace: Workspace): JestModuleDirectories[] {
  const found = allPlans(workspace).flatMap(({ source, collector }) => {
    const { configFile = source, rootDirectory, moduleDirectories: directories = [] } = collector;
    return directories.some((folder) => posix.basename(folder) !== "node_modules")
      ? { configFile, rootDirectory, directories }
      : [];
  });
  return [...new Map(found.map((each) => [JSON.stringify(each), each])).values()];
}
