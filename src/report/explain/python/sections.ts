import { nameOf } from "../../../model/values.js";
import { UNKNOWN } from "../../../project/commands/command.js";
import { describeLocation } from "../../../project/positions.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { pythonLayout, type PythonProject } from "../../../project/python/layout.js";
import type { PathEntry } from "../../../project/python/project.js";
import type { Workspace } from "../../../project/workspace.js";
import { pythonDatabases } from "../../../libraries/python/databases.js";
import type { PythonRun } from "../../../runners/python/run.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { knowledge } from "../../../evaluator/python/knowledge.js";
import { absoluteModulesIn, importsIn } from "../../../loading/python/sys-path/outside-imports.js";
import { TestExecution } from "../../../loading/python/test-execution/execution.js";
import { planUnitTest } from "../../../loading/python/test-execution/plan.js";
import { suiteIn } from "../../../loading/python/test-execution/suite.js";
import { approachesTo, pythonRuns } from "../../../loading/python/test-runs/runs.js";
import { describeChain } from "../../../checks/shared/chain.js";
import { gapsIn } from "../gaps.js";
import { loadersSection } from "../loaders.js";
import { describeReach, librariesInUse, type Section } from "../section.js";

const CAUSES: Record<PathEntry["cause"], string> = {
  setting: "the python-roots setting",
  manage: "the folder of manage.py",
  edit: "added to sys.path",
  pytest: "pytest's pythonpath",
  environment: "PYTHONPATH",
  folder: "the project's folder",
  packaging: "a source folder of the package",
  inferred: "inferred from imports",
};

function describeRun({ title, command }: PythonRun): string {
  const args = command.args.length > 0 ? ` with \`${command.args.join(" ").replaceAll(UNKNOWN, "…")}\`` : "";
  return `${title}${args}${command.opaque ? " and unknown arguments" : ""}, in ${command.cwd} (from ${command.source})`;
}

export function explainPythonProject(workspace: Workspace, project: PythonProject): Section[] {
  const { directory, files, pythonVersion, usesDjango, settingsModules, pathEntries } = project;
  const runs = pythonRuns(workspace).filter(({ projects }) => projects.includes(project));
  const importsOf = (file: string) => importsIn(workspace, file).flatMap(absoluteModulesIn);
  const django = `Django: ${project.versionOf("django")?.join(".") ?? "version unknown"}, settings in ${settingsModules[0]?.path ?? "a module that was not found"}`;
  return [
    {
      heading: `Python project in ${directory}`,
      lines: [
        `Files: ${files.length}`,
        `Python: ${pythonVersion?.join(".") ?? "version unknown"}`,
        ...(usesDjango ? [django] : []),
      ],
    },
    {
      heading: "Import roots",
      lines: pathEntries.map(
        ({ directory: root, cause, source }) => `${root}: ${CAUSES[cause]}${source ? ` (from ${source})` : ""}`,
      ),
    },
    { heading: "Test runners", lines: runs.map(describeRun) },
    { heading: "Database libraries", lines: librariesInUse(pythonDatabases, files, importsOf) },
  ];
}

function unknownBases(workspace: Workspace, file: string): string[] {
  const interpreter = pythonInterpreter(workspace);
  return [...interpreter.namespace(interpreter.layout.moduleOf(file)).names.values()].flatMap((type) => {
    if (type.kind !== "class" || type.source?.file !== file) return [];
    const unknown = type.mro.find((ancestor) => knowledge.isUnknown(ancestor));
    const place = describeLocation(workspace, { file, span: type.source.facts.nameSpan });
    return unknown
      ? `${place}: ${type.name} has a base that is not known${unknown.kind === "unknown" ? "" : `, ${nameOf(unknown) ?? ""}`}`
      : [];
  });
}

function gapsInTests(workspace: Workspace, file: string): string[] {
  const suite = suiteIn(workspace, file);
  const undecided: string[] = [];
  const gaps = gapsIn(workspace, (options) => {
    for (const test of suite?.tests ?? []) {
      const plan = suite && planUnitTest(suite, test);
      const uses = plan ? new TestExecution(suite, plan, options).execute() : [];
      const [first] = uses;
      if (first && uses.every(({ conditional }) => conditional)) {
        undecided.push(
          `${test.name} may use the database, behind a condition: ${describeChain(workspace, first.trace)}`,
        );
      }
    }
  });
  return [...undecided, ...gaps];
}

export function explainPythonFile(workspace: Workspace, file: string): Section[] {
  const module = pythonLayout(workspace).moduleOf(file);
  const { syntaxError } = pythonFacts(workspace, file);

  return [
    { heading: `File ${file}`, lines: [`Module: ${module.name}`] },
    loadersSection(workspace, file),
    {
      heading: "Collected by",
      lines: approachesTo(workspace, file).map(({ run, reach }) => `${describeRun(run)} ${describeReach(reach)}`),
    },
    {
      heading: "Not worked out in this file",
      lines: [
        ...(syntaxError ? [`${describeLocation(workspace, { file, span: syntaxError })}: ${syntaxError.message}`] : []),
        ...unknownBases(workspace, file),
        ...gapsIn(workspace, (options) => {
          pythonInterpreter(workspace).observeLoad(module, options);
        }),
        ...gapsInTests(workspace, file),
      ],
    },
  ];
}
