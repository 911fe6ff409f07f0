import type { Environment } from "../../model/machine.js";
import { pythonFacts } from "../../project/python/facts.js";
import { requiresPython } from "../../project/python/versions.js";
import { refusesSuccessfulRequest } from "../../libraries/python/web/outcomes.js";
import type { Language } from "../run.js";
import { attribute, ownAttribute, setAttribute } from "./attributes.js";
import { call, decorate } from "./calls.js";
import { ancestorsOf, defineClass } from "./classes.js";
import { filesEndingIn, textsEndingIn } from "./data-files.js";
import { readHandler } from "./handlers.js";
import { asDescribed, executeImport, importModule } from "./imports.js";
import { knowledge } from "./knowledge.js";
import { readName, writeName } from "./names.js";
import { binary, update } from "./operators.js";
import { format, index, iterate, setIndex, settle, truth, within } from "./protocols.js";
import { gatherRegistrations } from "./registrations.js";
import type { PythonRun } from "./run.js";

function evaluatesAnnotations(run: PythonRun): boolean {
  const { workspace, layout } = run.modules;
  const { file } = run.frame;
  if (!run.options.logsImports || requiresPython(layout.projectOf(file), 14)) return false;
  for (const statement of pythonFacts(workspace, file).body) {
    if (statement.kind !== "importFrom" || statement.module !== "__future__") return true;
    if (statement.names.some(({ name }) => name === "annotations")) return false;
  }
  return true;
}

function modulesIn(run: PythonRun, directory: string): string[] {
  const { workspace } = run.modules;
  return [...workspace.entries(directory).keys()].flatMap((name) => {
    if (name.endsWith(".py")) return name === "__init__.py" ? [] : [name.slice(0, -".py".length)];
    const folder = `${directory}/${name}`;
    return workspace.isDirectory(folder) && workspace.isFile(`${folder}/__init__.py`) ? [name] : [];
  });
}

function environmentOf(run: PythonRun): Environment {
  const { file } = run.frame;
  return {
    importModule: (name) => asDescribed(run, importModule(run, 0, name).target),
    modulesIn: (directories) => directories.flatMap((directory) => modulesIn(run, directory)),
    setting: (name) => run.modules.setting(file, name),
    textsEndingIn: (ending) => textsEndingIn(run.modules.workspace, ending),
    modulesEndingIn: (ending) =>
      filesEndingIn(run.modules.workspace, ending).map((it) => ({
        kind: "module",
        module: run.modules.layout.moduleOf(it),
      })),
    evaluateBeside: ({ file: home, scope }, expression) =>
      run.stack.inFrame({ file: home, scope, returns: [] }, () => run.evaluate(expression)),
    gatherRegistrations(pattern) {
      gatherRegistrations(run, pattern);
    },
    settingVariants: (name) => run.modules.settingVariants(file, name),
    declaredClasses: (keysOf, key) =>
      run.modules.declaredClasses(file, keysOf, key).map((declared) => ({
        ...declared,
        resolve: () => (run.onModule?.(run.modules.layout.moduleOf(declared.file)), declared.resolve()),
      })),
    versionOf: (dependency) => run.modules.layout.projectOf(file).versionOf(dependency),
  };
}

export const python: Language = {
  knowledge,
  environmentOf,
  readName,
  writeName,
  executeImport(run: PythonRun, statement) {
    if (statement.kind !== "require") executeImport(run, statement);
  },
  evaluatesAnnotations,
  isRuledOut: refusesSuccessfulRequest,
  readHandler,
  defineClass,
  decorate,
  ancestorsOf,
  ownAttribute,
  namesOf: (run: PythonRun, module) => ({ names: [...run.modules.starNames(module)], complete: false }),
  attribute,
  setAttribute,
  index,
  setIndex,
  call,
  construct: (run, callee, args) => run.call(callee, args),
  iterate,
  truth,
  format,
  binary,
  update,
  within,
  settle,
};
