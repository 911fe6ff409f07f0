import { posix } from "node:path";
import type { Expression } from "../../model/facts.js";
import { BY_SETTING, BY_SHEBANG, byCommand, type FileLoader } from "../../model/loaders.js";
import { allStatements, expressionsIn, statementsInScope } from "../../model/walk.js";
import { configuredEntryPoints } from "../entry-points.js";
import { ancestorsOf, resolvePath } from "../paths.js";
import { stored, type Workspace } from "../workspace.js";
import { pythonFacts } from "./facts.js";
import { pythonInvocations } from "./invocations.js";
import { qualifiedName } from "./static-values.js";

type Sign = "shebang" | "djangoSetup" | "mainGuard" | "mainFile" | "setting";

const conventional = (sign: Sign, reason: string): FileLoader => ({
  role: "program",
  evidence: "conventional",
  sign,
  reason,
});

const LOADERS: Record<Sign, FileLoader> = {
  shebang: BY_SHEBANG,
  djangoSetup: conventional("djangoSetup", "it calls django.setup()"),
  mainGuard: conventional("mainGuard", "its main guard"),
  mainFile: conventional("mainFile", "it is a __main__.py"),
  setting: BY_SETTING,
};

/** The file that `python -m name` runs. The project may be installed, so it is looked for in `src` too. */
export function fileRunAsModule(workspace: Workspace, name: string, cwd: string, pythonPath = ""): string | undefined {
  const stem = name.replaceAll(".", "/");
  return [".", ...pythonPath.split(":"), "src"]
    .flatMap((root) => [`${stem}/__main__.py`, `${stem}.py`].map((path) => resolvePath(cwd, posix.join(root, path))))
    .find((file) => file !== undefined && workspace.isFile(file));
}

function evidenceFromCommands(workspace: Workspace): Map<string, FileLoader[]> {
  const byFile = new Map<string, FileLoader[]>();
  for (const { target, command, safePath } of pythonInvocations(workspace)) {
    if (target.kind === "tool") continue;
    const { cwd, env, source } = command;
    const file = target.kind === "file" ? target.file : fileRunAsModule(workspace, target.name, cwd, env.PYTHONPATH);
    if (file === undefined) continue;
    const runAs = target.kind === "module" ? "module" : safePath ? "unknown" : "path";
    const known = byFile.get(file) ?? [];
    if (known.some((each) => each.runAs === runAs && each.source === source)) continue;
    byFile.set(file, [...known, { ...byCommand("program", source), runAs }]);
  }
  return byFile;
}

/** It is in a package, or below one. An `__init__.py` beside a `manage.py`, or at the root, is a stray. */
export function isBelowPackage(workspace: Workspace, file: string): boolean {
  for (const folder of ancestorsOf(file)) {
    const entries = workspace.entries(folder);
    if (folder === "." || entries.has("manage.py") || entries.has("pyproject.toml")) return false;
    if (entries.has("__init__.py")) return true;
  }
  return false;
}

/** `__name__ == "__main__"` */
export function isMainTest(test: Expression): boolean {
  if (test.kind !== "binary" || test.operator !== "==") return false;
  const sides = [test.left, test.right];
  return (
    sides.some((side) => side.kind === "name" && side.name === "__name__") &&
    sides.some((side) => side.kind === "constant" && side.value === "__main__")
  );
}

function holdsMainTest(test: Expression): boolean {
  return test.kind === "logical" ? holdsMainTest(test.left) || holdsMainTest(test.right) : isMainTest(test);
}

function signsInFile(workspace: Workspace, file: string): Sign[] {
  const text = workspace.read(file) ?? "";
  const body = () => pythonFacts(workspace, file).body;
  const isSetup = (call: Expression) =>
    call.kind === "call" && call.args.length < 2 && qualifiedName(workspace, file, call.callee) === "django.setup";
  const signs = {
    shebang: text.startsWith("#!"),
    djangoSetup:
      /\bdjango\.setup\(|\bfrom django import .*\bsetup\b/.test(text) &&
      expressionsIn(statementsInScope(body())).some(isSetup),
    mainGuard:
      text.includes("__main__") &&
      statementsInScope(body()).some((each) => each.kind === "if" && holdsMainTest(each.test)),
    mainFile: posix.basename(file) === "__main__.py",
    setting: workspace.get(configuredEntryPoints).has(file),
  };
  return (Object.keys(signs) as Sign[]).filter((kind) => signs[kind]);
}

const evidenceOf = stored("program signs", (workspace, file): FileLoader[] => {
  const commands = workspace.get(evidenceFromCommands).get(file) ?? [];
  const signs = signsInFile(workspace, file);
  if (signs.length === 0) return commands;

  const importsRelatively =
    /\bfrom\s+\./.test(workspace.read(file) ?? "") &&
    allStatements(pythonFacts(workspace, file).body).some((each) => each.kind === "importFrom" && each.level > 0);
  let runAs: FileLoader["runAs"] = "path";
  if (commands[0]) runAs = (commands.find((each) => each.runAs === "path") ?? commands[0]).runAs;
  else if (importsRelatively || (signs.includes("mainFile") && file !== "__main__.py")) runAs = "module";
  else if (isBelowPackage(workspace, file)) runAs = "unknown";
  return [
    ...commands,
    ...signs.map((sign): FileLoader => {
      // In a package it may be there only to try the module out.
      const isWeak = sign === "mainGuard" && isBelowPackage(workspace, file);
      return { ...LOADERS[sign], ...(isWeak && { evidence: "assumed" }), runAs };
    }),
  ];
});

/** The signs that a file is run as a program. They are here, below `loading`, because they decide its `sys.path`. */
export function programSigns(workspace: Workspace, file: string): FileLoader[] {
  return evidenceOf(workspace, file);
}
