import { brokenConfigFiles } from "../../project/config-files.js";
import { placeOf } from "../../project/config-syntax.js";
import { isJavaScriptModule } from "../../project/javascript/extensions.js";
import { pythonLayout } from "../../project/python/layout.js";
import { staticOrigin } from "../../project/static-files.js";
import type { Workspace } from "../../project/workspace.js";
import { explainJavaScript, explainJavaScriptFile } from "./javascript/sections.js";
import { explainPythonFile, explainPythonProject } from "./python/sections.js";
import type { Section } from "./section.js";
import { skippedSections } from "./skipped.js";

function explainWorkspace(workspace: Workspace): Section[] {
  const projects = pythonLayout(workspace).projects.filter(({ files }) => files.length > 0);
  return [
    ...projects.flatMap((project) => explainPythonProject(workspace, project)),
    ...(workspace.files().some(isJavaScriptModule) ? explainJavaScript(workspace) : []),
  ];
}

function explainFile(workspace: Workspace, file: string): Section[] {
  if (!file.endsWith(".py") && !isJavaScriptModule(file))
    throw new Error(`${file} is no Python, JavaScript or TypeScript module.`);
  if (!workspace.files().includes(file)) {
    return [
      {
        heading: `File ${file}`,
        lines: ["Not linted: git ignores it, or it is in a virtualenv or among installed packages."],
      },
    ];
  }
  const origin = staticOrigin(workspace, file);
  if (origin) return [{ heading: `File ${file}`, lines: [`Not linted: it is a ${origin} static file.`] }];
  if (isJavaScriptModule(file)) return [...explainJavaScript(workspace), ...explainJavaScriptFile(workspace, file)];
  return [
    ...explainPythonProject(workspace, pythonLayout(workspace).projectOf(file)),
    ...explainPythonFile(workspace, file),
  ];
}

/** What was inferred about a workspace, or about one file and its project. */
export function explanationOf(workspace: Workspace, file: string | undefined): Section[] {
  const sections = [
    ...(file === undefined ? explainWorkspace(workspace) : explainFile(workspace, file)),
    ...skippedSections(workspace, file === undefined ? workspace.files() : [file]),
  ];
  const broken = brokenConfigFiles(workspace).map((each) => `${placeOf(each.file, each.position)}: ${each.cause}`);
  return broken.length > 0
    ? [...sections, { heading: "Config files that could not be read", lines: broken }]
    : sections;
}
