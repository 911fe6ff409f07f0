import { javascriptFacts } from "../../../project/javascript/facts.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { configOf } from "../../../project/javascript/configs.js";
import { describeLocation } from "../../../project/positions.js";
import type { Workspace } from "../../../project/workspace.js";
import { javascriptDatabases } from "../../../libraries/javascript/databases.js";
import { javascriptInterpreter } from "../../../evaluator/javascript/interpreter.js";
import { applicationStarts } from "../../../loading/javascript/applications.js";
import {
  javascriptRunsCollecting,
  javascriptTestRuns,
  type JavaScriptTestRun,
} from "../../../loading/javascript/test-runs/runs.js";
import { gapsIn } from "../gaps.js";
import { loadersSection } from "../loaders.js";
import { librariesInUse, type Section } from "../section.js";

function describeRun(run: JavaScriptTestRun): string {
  const { runner, projectName, rootDirectory, source, scriptName, configFile, isFullyKnown } = run;
  const origins = [
    scriptName ? `the script "${scriptName}" in ${source}` : source,
    ...(configFile && configFile !== source ? [configFile] : []),
  ];
  const project = projectName ? ` project "${projectName}"` : "";
  return `${runner}${project}, in ${rootDirectory} (from ${origins.join(" and ")})${isFullyKnown ? "" : ", not fully worked out"}`;
}

export function explainJavaScript(workspace: Workspace): Section[] {
  const { files, packages } = javascriptLayout(workspace);
  const importsOf = (file: string) =>
    javascriptFacts(workspace, file).specifiers.map(({ specifier }) => specifier.replace(/^node:/, ""));
  const configs = new Set(files.flatMap((file) => configOf(workspace, file)?.file ?? []));
  return [
    {
      heading: "JavaScript and TypeScript",
      lines: [`Files: ${files.length}`, ...[...configs].map((config) => `Compiler options: ${config}`)],
    },
    { heading: "Packages", lines: packages.map(({ directory, name }) => (name ? `${directory}: ${name}` : directory)) },
    { heading: "Test runners", lines: javascriptTestRuns(workspace).map(describeRun) },
    { heading: "Database libraries", lines: librariesInUse(javascriptDatabases, files, importsOf) },
  ];
}

export function explainJavaScriptFile(workspace: Workspace, file: string): Section[] {
  const layout = javascriptLayout(workspace);
  const { syntaxError, specifiers } = javascriptFacts(workspace, file);

  const unresolved = specifiers.filter(
    ({ specifier, how }) => !layout.resolve(file, specifier, how === "require" ? how : "import"),
  );
  return [
    {
      heading: `File ${file}`,
      lines: [
        `Format: ${layout.formatOf(file) === "esm" ? "ES module" : "CommonJS"}`,
        `Compiler options: ${configOf(workspace, file)?.file ?? "none"}`,
      ],
    },
    loadersSection(
      workspace,
      file,
      applicationStarts(workspace).flatMap((start) => (start.file === file ? start.tool : [])),
    ),
    { heading: "Collected by", lines: javascriptRunsCollecting(workspace, file).map(describeRun) },
    {
      heading: "Not worked out in this file",
      lines: [
        ...(syntaxError ? [`${describeLocation(workspace, { file, span: syntaxError })}: ${syntaxError.message}`] : []),
        ...unresolved.map(
          (span) => `${describeLocation(workspace, { file, span })}: "${span.specifier}" names no module`,
        ),
        ...gapsIn(workspace, (options) => {
          javascriptInterpreter(workspace).observeLoad(layout.moduleOf(file), options);
        }),
      ],
    },
  ];
}
