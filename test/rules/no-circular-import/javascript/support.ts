import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { circularJavaScriptImports } from "../../../../src/checks/no-circular-import/findings.js";
import { javascriptDependencyCycles } from "../../../../src/checks/no-dependency-cycle/findings.js";
import { isJavaScript } from "../../../../src/project/javascript/extensions.js";
import { positionOf } from "../../../../src/project/positions.js";
import { makeProject, run, workspaceAt } from "../../../support/project.js";

export const manifest = (fields = {}) => JSON.stringify({ scripts: { start: "node main.js" }, ...fields });
export const COMMONJS = { "package.json": manifest() };
export const ESM = { "package.json": manifest({ type: "module" }) };

export function typescript(format: "esm" | "commonjs", options = {}) {
  const compilerOptions = { target: "ES2022", module: "NodeNext", types: [], noLib: true, outDir: "dist", ...options };
  return {
    "package.json": manifest({ type: format === "esm" ? "module" : format, scripts: { start: "node dist/main.js" } }),
    "tsconfig.json": JSON.stringify({ compilerOptions }),
  };
}

/** The findings of both rules, each with its file and line. */
export function analyse(root: string) {
  const workspace = workspaceAt(root);
  const lineOf = (file, span) => positionOf(workspace, file, span.start).line;
  const findAll = (find) =>
    workspace
      .files()
      .filter(isJavaScript)
      .flatMap((file) =>
        find(workspace, file).map(({ messageId, data, span, trace }) => ({
          messageId,
          file,
          line: lineOf(file, span),
          ...data,
          trace: trace.map((step) => `${step.file}:${lineOf(step.file, step.span)} ${step.label}`),
        })),
      );
  return { errors: findAll(circularJavaScriptImports), warnings: findAll(javascriptDependencyCycles) };
}

/** The files that Node runs, at the places of their sources. */
export function built(files: Record<string, string>) {
  if (!files["tsconfig.json"]) return files;
  const root = makeProject(files);
  const { fileNames, options } = ts.parseJsonConfigFileContent(
    JSON.parse(files["tsconfig.json"]),
    ts.sys,
    root,
    {},
    path.join(root, "tsconfig.json"),
  );
  const output = Object.fromEntries(Object.entries(files).filter(([file]) => !file.endsWith(".ts")));
  ts.createProgram(fileNames, options).emit(undefined, (file, text) => {
    output[path.relative(path.join(root, "dist"), file)] = text;
  });
  return output;
}

/** For each project and each of its starts, where a fresh Node crashes, or null. TypeScript goes through tsc first. */
export function askNode(projects: { files: Record<string, string>; starts: string[] }[]) {
  const jobs = projects.flatMap(({ files, starts }) => {
    const output = built(files);
    return starts.map((start) => ({ root: makeProject(output), start: start.replace(/\.ts$/, ".js") }));
  });
  const folder = makeProject({ "jobs.json": JSON.stringify(jobs) });
  const { status, stderr } = run(folder, `node "${path.join(import.meta.dirname, "load-each.mjs")}" jobs.json`);
  if (status !== 0) throw new Error(stderr);
  const outcomes = JSON.parse(fs.readFileSync(path.join(folder, "jobs.json"), "utf8"));
  return projects.map(({ starts }) => Object.fromEntries(starts.map((start) => [start, outcomes.shift()])));
}

/** Compiling moves lines, and numbers the variables of a module that is imported twice. */
export function essenceOf({ file, line, exception }, isCompiled: boolean) {
  const place = isCompiled ? file.replace(/\.[jt]s$/, "") : `${file}:${line}`;
  return `${place} ${exception.replace(/_\d+\b/, "_1")}`;
}
