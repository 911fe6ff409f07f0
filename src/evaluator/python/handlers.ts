/** What an `except` clause catches and binds. */
import type { Expression, Handler } from "../../model/facts.js";
import { nameOf, optionsOf, UNKNOWN, type Value } from "../../model/values.js";
import type { PythonProject } from "../../project/python/project.js";
import { requiresPython } from "../../project/python/versions.js";
import { ANY_EXCEPTION, exceptionNames } from "../exceptions.js";
import { resultOf } from "../flow.js";
import { looksLikeClass } from "./knowledge.js";
import type { PythonRun } from "./run.js";

/** Such a name is taken at its word, which spares loading the module that defines it. */
const NAMES_A_CLASS = /(Error|Exception|Exist|Exit|Interrupt|Warning)$/;
const MAX_NESTING = 5;

/** `except A, b` lists two types from Python 3.14. */
export function asReadBy(project: PythonProject, handler: Handler): Handler {
  const { asList: type, body } = handler;
  return type && requiresPython(project, 14) ? { type, body } : handler;
}

function classNames(run: PythonRun, value: Value, depth = 0): string[] {
  return optionsOf(value).flatMap((option) => {
    const contents = depth < MAX_NESTING ? run.contentsOf(option) : undefined;
    if (contents?.exact) return [...new Set(contents.items)].flatMap((item) => classNames(run, item, depth + 1));
    if (option.kind === "class") return option.name;
    const name = option.kind === "external" ? nameOf(option) : undefined;
    return name !== undefined && looksLikeClass(name) ? name.slice(name.lastIndexOf(".") + 1) : ANY_EXCEPTION;
  });
}

/** Through variables, such as `errors = (ImportError, OSError)`. */
function caughtBy(run: PythonRun, type: Expression | undefined): string[] {
  if (type?.kind === "sequence") return type.items.flatMap((item) => caughtBy(run, item));
  if ((type?.kind !== "name" && type?.kind !== "attribute") || NAMES_A_CLASS.test(type.name))
    return exceptionNames(type);
  let value: Value = UNKNOWN;
  // The expression runs only if something is raised, so what it reads is no event of the load.
  run.effects.collectEvents(() => (value = resultOf(() => run.evaluate(type)) ?? UNKNOWN));
  return classNames(run, value);
}

export function readHandler(run: PythonRun, written: Handler): { catches: string[]; name?: string } {
  const { type, name } = written.asList ? asReadBy(run.modules.layout.projectOf(run.frame.file), written) : written;
  return { catches: run.options.logsImports ? caughtBy(run, type) : exceptionNames(type), name };
}
