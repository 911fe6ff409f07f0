/** A run in which `process.env` holds what it would in a test process. */
import { isA, type Arguments } from "../../../model/machine.js";
import { isNone, isSame, NONE, stringOf, TRUE, UNKNOWN, UNKNOWN_NAMES, type Value } from "../../../model/values.js";
import { dottedName } from "../../../model/walk.js";
import { PROCESS } from "../../../libraries/javascript/node.js";
import { OBJECT, plainObject, propertiesOf } from "../../../libraries/javascript/standard-library/objects.js";
import { PROCESS_ENV } from "../../../libraries/javascript/watched/environment.js";
import { ANY_TABLE, mayEmptyTables } from "../../../libraries/sql.js";
import type { Variables } from "../../../libraries/watch.js";
import { javascript } from "../../../evaluator/javascript/language.js";
import { JavaScriptRun } from "../../../evaluator/javascript/run.js";
import type { Language } from "../../../evaluator/run.js";
import type { TestProcess } from "../../test-process/process.js";
import { withAnyTable } from "../../test-process/watcher.js";

/** Zod, Joi, Envalid and their like give back the variables that they are handed. */
const VALIDATES = /(^|\.)(parse|safeParse|validate|validateSync|cleanEnv)$/;
const PRISMA_CLIENT = "@prisma/client.PrismaClient";

const validated = new WeakMap<Value, Variables>();

export class ProcessRun extends JavaScriptRun {
  process: TestProcess | undefined;

  override call(callee: Value, args: Arguments = { positional: [] }): Value {
    return this.process?.watcher.call(callee, args, () => super.call(callee, args)) ?? super.call(callee, args);
  }

  override countStep(): void {
    super.countStep();
    this.process?.noteStatement();
  }

  override joinTexts(pieces: readonly (string | undefined)[], separator?: string): Value {
    return super.joinTexts(withAnyTable(pieces), separator);
  }

  override unknownCall(args: Arguments, name?: string): Value {
    const { at } = this.frame;
    const callee = at?.kind === "call" ? at.callee : undefined;
    const method = callee?.kind === "attribute" ? callee.name : callee && dottedName(callee);
    const [first = UNKNOWN] = args.positional;
    if (this.process && VALIDATES.test(method ?? "")) {
      if (isSame(first, PROCESS_ENV)) {
        const result = plainObject(this, { [UNKNOWN_NAMES]: UNKNOWN });
        validated.set(result, this.process.variables.copy());
        return result;
      }
      const { names } = this.ownNames(first);
      if (method === "parse" && names.length > 0 && names.every((key) => /^[A-Z][A-Z\d_]*$/.test(key))) return first;
    }
    // A loader of env files that is not described may choose one for the tests.
    if (/^[^.]*(dotenv(?!-expand)|env-|-env|\/env)[^.]*(\.|$)|\.loadEnv$/.test(name ?? ""))
      this.process?.variables.doubt();
    return super.unknownCall(args, name);
  }
}

function memberOfValidated(result: Value, variables: Variables, name: string): Value {
  if (name === "data" || name === "value") return result;
  if (name === "success") return TRUE;
  if (name === "error") return NONE;
  const value = /^[A-Z]/.test(name) ? variables.read(name) : UNKNOWN;
  // The schema may have a default for it.
  return isNone(value) && name !== "NODE_ENV" ? UNKNOWN : value;
}

export function languageIn(processOf: () => TestProcess): Language {
  const language: Language = {
    ...javascript,
    attribute(run, object, name) {
      const variables = validated.get(object);
      if (variables) return memberOfValidated(object, variables, name);
      if (isSame(object, PROCESS_ENV)) return /^(then|default)$/.test(name) ? NONE : processOf().variables.read(name);
      return processOf().watcher.attribute(object, name, javascript.attribute(run, object, name));
    },
    index(run, object, key) {
      // Tests go through the names of Prisma's models.
      const name = stringOf(key) ?? (isA(run, object, PRISMA_CLIENT) ? "anyModel" : undefined);
      const isKeyed = name !== undefined && object.kind !== "collection";
      return isKeyed ? language.attribute(run, object, name) : javascript.index(run, object, key);
    },
    setAttribute(run, object, name, value) {
      const { variables } = processOf();
      if (isSame(object, PROCESS_ENV)) variables.write(name === UNKNOWN_NAMES ? undefined : name, value ?? NONE);
      else if (isSame(object, PROCESS) && name === "env") {
        const entries = value && isA(run, value, OBJECT) ? propertiesOf(run, value).entries : [];
        for (const [key, entry] of entries) variables.write(key, entry);
      } else {
        if (value) processOf().noteSetting(name, value);
        javascript.setAttribute(run, object, name, value);
      }
    },
    setIndex(run, object, key, value) {
      if (isSame(object, PROCESS_ENV)) processOf().variables.write(stringOf(key), value ?? NONE);
      else javascript.setIndex(run, object, key, value);
    },
    binary(run, operator, left, right) {
      const isSql = operator === "+" && mayEmptyTables(stringOf(left) ?? "");
      return isSql
        ? run.joinTexts([stringOf(left), stringOf(right) ?? ANY_TABLE])
        : javascript.binary(run, operator, left, right);
    },
  };
  return language;
}
