import path from "node:path";
import { circularImports } from "../../../../src/checks/no-circular-import/findings.js";
import { dependencyCycles } from "../../../../src/checks/no-dependency-cycle/findings.js";
import { positionOf } from "../../../../src/project/positions.js";
import { makeProject, run, workspaceAt } from "../../../support/project.js";

export function moduleName(file: string) {
  return file.replace(/(\/__init__)?\.py$/, "").replaceAll("/", ".");
}

/** The findings of both rules, each with its file and line. */
export function analyse(root: string, settings = {}) {
  const workspace = workspaceAt(root, settings);
  const files = workspace.files().filter((file) => file.endsWith(".py"));
  const lineOf = (file, span) => positionOf(workspace, file, span.start).line;
  const findAll = (find) =>
    files.flatMap((file) =>
      find(workspace, file).map(({ messageId, data, span, trace }) => ({
        messageId,
        file,
        line: lineOf(file, span),
        ...data,
        trace: trace.map((step) => `${step.file}:${lineOf(step.file, step.span)} ${step.label}`),
      })),
    );
  return { errors: findAll(circularImports), warnings: findAll(dependencyCycles) };
}

/** For each project, where CPython crashes when it runs main.py or imports a module first. Null where it does not. */
export function askPython(projects: { root: string; files: Record<string, string> }[]) {
  const startOf = (file) => (file === "main.py" ? file : moduleName(file));
  const jobs = projects.map(({ root, files }) => [
    root,
    Object.keys(files)
      .filter((file) => file.endsWith(".py"))
      .map(startOf),
  ]);
  const folder = makeProject({ "jobs.json": JSON.stringify(Object.fromEntries(jobs)) });
  const { status, stdout, stderr } = run(
    folder,
    `python "${path.join(import.meta.dirname, "import-each.py")}" jobs.json`,
  );
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** What stays the same in every version of Python: the place, the exception's class and the missing name. */
export function essenceOf({ file, line, exception }) {
  const name = /(?:name|attribute|submodule) '(\w+)'/.exec(exception)?.[1];
  return `${file}:${line} ${exception.split(":")[0]} ${name}`;
}
