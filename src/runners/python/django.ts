/** `manage.py test` and `DiscoverRunner`. */
import type { Workspace } from "../../project/workspace.js";
import { parseArguments } from "../arguments.js";
import type { CommandLine } from "../run.js";
import { findLabel } from "./labels.js";
import { describeStart, type PythonRun } from "./run.js";
import { DEFAULT_PATTERN, moduleRun, searchFrom, searchRun, uncertainRun, vagueRun, type Loader } from "./unittest.js";
import type { PythonCommandLine, RunnerOptions } from "./vague-labels.js";

export const DISCOVER_RUNNER = "django.test.runner.DiscoverRunner";

/** Test runner classes from libraries, by the runner whose discovery they use. */
export const RUNNER_CLASSES: ReadonlyMap<string, "django" | "pytest" | "nose"> = new Map([
  [DISCOVER_RUNNER, "django"],
  ["xmlrunner.extra.djangotestrunner.XMLTestRunner", "django"],
  ["django_slowtests.testrunner.DiscoverSlowestTestsRunner", "django"],
  ["django_rich.test.RichRunner", "django"],
  ["django_heroku.HerokuDiscoverRunner", "django"],
  ["django_on_heroku.HerokuDiscoverRunner", "django"],
  ["snapshottest.django.TestRunner", "django"],
  ["teamcity.django.TeamcityDjangoRunner", "django"],
  ["pytest_django.runner.TestRunner", "pytest"],
  ["django_nose.NoseTestSuiteRunner", "nose"],
  ["django_nose.BasicNoseRunner", "nose"],
  ["django_nose.runner.NoseTestSuiteRunner", "nose"],
]);

export const DJANGO_OPTIONS: RunnerOptions = {
  valued: [
    ...["--pattern -p", "--top-level-directory -t", "--verbosity -v", "--settings", "--pythonpath", "--testrunner"],
    ...["--tag", "--exclude-tag", "-k", "--parallel", "--shuffle", "--durations", "--configuration"],
  ],
  flags: [
    ...["--noinput", "--no-input", "--failfast", "--keepdb", "--reverse", "--debug-mode", "--debug-sql", "--pdb"],
    ...["--buffer", "--no-faulthandler", "--timing", "--traceback", "--no-color", "--force-color"],
  ],
  choosing: ["--pattern", "-p", "--top-level-directory", "-t", "--settings", "--testrunner"],
};

/** What a runner is asked to load. */
export interface Selection {
  labels: readonly string[];
  /** Words that are labels only if the unknown option before them takes no value. */
  doubtfulLabels?: readonly string[];
  pattern?: string;
  patternSource?: string;
}

export interface TestOptions extends Selection {
  settings?: string;
  runnerClass?: string;
}

/** Reads what follows `manage.py test`. */
export function parseTestOptions(command: CommandLine): TestOptions {
  const options = parseArguments(command.args, DJANGO_OPTIONS);
  const pattern = options.last("--pattern");
  return {
    labels: options.positional,
    doubtfulLabels: options.doubtful,
    pattern,
    patternSource: pattern && `\`--pattern\` in ${command.source}`,
    settings: options.last("--settings") ?? command.env.DJANGO_SETTINGS_MODULE,
    runnerClass: options.last("--testrunner"),
  };
}

export function djangoLoader(command: CommandLine): Loader {
  return { runner: "django", title: "Django's test runner", command };
}

/** `DiscoverRunner.build_suite`, as one run for each label. */
export function discoverRunnerRuns(
  workspace: Workspace,
  command: PythonCommandLine,
  selection: Selection,
): PythonRun[] {
  const { labels, doubtfulLabels = [], pattern = DEFAULT_PATTERN, patternSource } = selection;
  const widen = () => discoverRunnerRuns(workspace, command, { labels: [], pattern, patternSource });
  const loader = { ...djangoLoader(command), widen: labels.length > 0 ? widen : undefined };
  const vague = (words: readonly string[]) =>
    vagueRun(workspace, loader, words, searchFrom(command, pattern, patternSource));
  if (command.opaque)
    return [command.unknownLabels ? vague([...command.unknownLabels, ...labels]) : uncertainRun(loader)];
  const startSetting = describeStart(command, labels);

  const likelyLabels = doubtfulLabels.filter((label) => findLabel(workspace, command.cwd, label));
  return [...(labels.length > 0 ? labels : ["."]), ...likelyLabels].map((label) => {
    const found = findLabel(workspace, command.cwd, label);
    // What a dotted namespace package yields depends on the Python version.
    if (!found || (found.isDotted && !found.file)) return vague([label]);
    if (!found.isPackage) return moduleRun(loader, found.path, startSetting);
    const search = { start: found.path, startSetting, pattern, patternSource, loadsStart: true };
    return { ...searchRun(workspace, loader, search), firstChoice: found.isDotted ? found.file : undefined };
  });
}
