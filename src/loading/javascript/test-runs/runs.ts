/** The runs of JavaScript tests that a project makes, with what each one's config says. */
import { posix } from "node:path";
import { remember } from "../../../model/cache.js";
import { locate, ROOT } from "../../../project/commands/command.js";
import { isJavaScript } from "../../../project/javascript/extensions.js";
import { conditionsOf } from "../../../project/javascript/launches.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { perKey, type Workspace } from "../../../project/workspace.js";
import type { Collector, RunnerName } from "../../../runners/javascript/runner.js";
import { allPlans, plansAround, type Plan } from "./plans.js";
import { collectingAmong } from "./reach.js";
import { fileLoadedBy } from "../../../project/javascript/importers.js";

/** One project of one command. Paths are workspace paths. */
export interface JavaScriptTestRun
  extends
    Pick<Plan, "source" | "command" | "scriptName">,
    Pick<
      Collector,
      | "projectName"
      | "configFile"
      | "rootDirectory"
      | "environment"
      | "preset"
      | "automock"
      | "esmExtensions"
      | "isUntransformed"
      | "isFullyKnown"
    > {
  runner: RunnerName;
  /** The source files that it certainly collects. */
  readonly files: ReadonlySet<string>;
  /** The project's files that run in each test's own process before it. */
  setupFiles: string[];
  globalSetup: string[];
  /** What the two lists above name that is no file of the project, such as `dotenv/config`. */
  externalSetup: string[];
  roots: string[];
  /** The workspace file, or the other specifier, that the config puts in a specifier's place. Or `"unknown"`. */
  remap(specifier: string, importer: string): string | undefined;
}

function fileNamed(workspace: Workspace, folder: string, written: string): string | undefined {
  const path = locate(folder, written);
  const file = path === undefined ? undefined : javascriptLayout(workspace).javascriptAt(path);
  if (file !== undefined || /^[./]/.test(written)) return file;
  return fileLoadedBy(workspace, { file: posix.join(folder, "index.js"), specifier: written, how: "require" });
}

const NO_FILES: ReadonlySet<string> = new Set();

function plansCollecting(workspace: Workspace, file: string): Plan[] {
  return collectingAmong(workspace, plansAround(workspace, file), file);
}

function collectedFiles(workspace: Workspace): Map<Plan, Set<string>> {
  const collected = new Map<Plan, Set<string>>();
  for (const file of javascriptLayout(workspace).files.filter(isJavaScript))
    for (const plan of workspace.getFor(plansCollecting, file)) remember(collected, plan, () => new Set()).add(file);
  return collected;
}

export const runOf = perKey((workspace, plan: Plan): JavaScriptTestRun => {
  // A run goes when its plan does.
  allPlans(workspace);
  const { runner, collector, ...start } = plan;
  const { rootDirectory, setupFiles = [], globalSetup = [] } = collector;
  const own = (names: string[]) => [
    ...new Set(names.flatMap((name) => fileNamed(workspace, rootDirectory, name) ?? [])),
  ];
  // Jest and Vitest resolve by themselves.
  const conditions = start.command && !/^(jest|vitest)$/.test(runner.name) ? conditionsOf(start.command) : [];
  const replacements = new Map<string, string | null | undefined>();
  const modules = new Map<string, string | undefined>();
  return {
    ...start,
    ...collector,
    runner: runner.name,
    get files() {
      return workspace.get(collectedFiles).get(plan) ?? NO_FILES;
    },
    setupFiles: own(setupFiles),
    globalSetup: own(globalSetup),
    externalSetup: [...setupFiles, ...globalSetup]
      .filter((name) => own([name]).length === 0)
      .map((name) => name.replace(ROOT, ".")),
    roots: collector.roots ?? [rootDirectory],
    remap(specifier, importer) {
      const found = remember(replacements, specifier, () => collector.remap?.(specifier));
      if (found === undefined) return javascriptLayout(workspace).fileUnder(conditions, importer, specifier);
      if (found !== null && !/^[./]/.test(found)) return found;
      if (found === null) return "unknown";
      const folder = posix.dirname(importer);
      const find = () => fileNamed(workspace, folder, found) ?? fileNamed(workspace, rootDirectory, found);
      return remember(modules, `${folder} ${found}`, find) ?? "unknown";
    },
  };
});

export function javascriptTestRuns(workspace: Workspace): JavaScriptTestRun[] {
  return allPlans(workspace).map((plan) => runOf(workspace, plan));
}

/** The runs that certainly load a file as a test file. */
export function javascriptRunsCollecting(workspace: Workspace, file: string): JavaScriptTestRun[] {
  return workspace.getFor(plansCollecting, file).map((plan) => runOf(workspace, plan));
}
