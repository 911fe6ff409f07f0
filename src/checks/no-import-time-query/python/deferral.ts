/** What an expression needs in order to mean the same when a function evaluates it later. */
import type { Expression, Statement } from "../../../model/facts.js";
import type { Edit } from "../../../model/finding.js";
import { contains } from "../../../model/location.js";
import { dottedName, expressionsIn, expressionsOf, statementsInScope } from "../../../model/walk.js";
import { insertAt } from "../../../syntax/python/edits.js";
import type { PythonFile } from "../../shared/python/file.js";
import { changes, freeNames, localsOf, within, type Name } from "../../shared/python/names.js";

export interface Deferral {
  /** Names that a function would not see, or would see with another value. A lambda takes them as defaults. */
  captured: string[];
  /** Edits that let a module-level function see them all, if that can be done. */
  qualified?: Edit[];
  /** False if something that it reads is changed in place afterwards, or a handler guards it. */
  isSame: boolean;
}

const MUTATORS = /^(append|extend|insert|pop|remove|clear|sort|reverse|update|add|discard|setdefault)$/;
const ONE_SHOT = /^(iter|map|filter|zip|enumerate|reversed|(itertools\.)?chain|.*\.iterator)$/;

function isMutatedBy(statement: Statement, name: string): boolean {
  const isPart = (it: Expression) => (it.kind === "index" || it.kind === "attribute") && dottedName(it.object) === name;
  if (statement.kind === "update" && (isPart(statement.target) || changes(statement, name))) return true;
  if ("targets" in statement && statement.targets.some(isPart)) return true;
  return expressionsIn([statement]).some((it) => it.kind === "attribute" && MUTATORS.test(it.name) && isPart(it));
}

function bindsIterator(statement: Statement): boolean {
  const value = statement.kind === "assign" ? statement.value : undefined;
  if (value?.kind === "comprehension") return value.type === "generator";
  const callee = value?.kind === "call" ? value.callee : undefined;
  const name =
    callee?.kind === "attribute" ? `${dottedName(callee.object) ?? ""}.${callee.name}` : callee && dottedName(callee);
  return ONE_SHOT.test(name ?? "");
}

/** Undefined if it cannot be put off. */
export function deferralOf(file: PythonFile, expression: Expression): Deferral | undefined {
  if (within(expression).some(({ kind }) => kind === "bind" || kind === "yield" || kind === "await")) return undefined;
  const around = file.statementsAround(expression);
  if (around.some(({ kind }) => kind === "function")) return undefined;
  const classes = around.flatMap((it) => (it.kind === "class" ? it.definition : []));
  const loopNames = around
    .flatMap(expressionsOf)
    .flatMap(within)
    .flatMap((it) => (it !== expression && contains(it, expression) ? localsOf(it) : []));
  const loop = around.find(({ kind }) => kind === "for" || kind === "while");
  const [globals, everything] = [statementsInScope(file.body), file.statements];
  const members = statementsInScope(classes.at(-1)?.body ?? []);

  const captured: Name[] = [];
  let qualified: Edit[] | undefined = [];
  let isSame = !around.some(({ kind }) => kind === "try" || kind === "with");
  for (const { use, isNested } of freeNames(expression)) {
    const { name } = use;
    const inClass = members.filter((it) => changes(it, name) && it !== around.at(-1) && it.start < expression.start);
    const inModule = globals.filter((it) => changes(it, name));
    // A second call would find an iterator empty.
    if ([...inClass, ...inModule].some(bindsIterator) || file.lookUp(use)?.kind === "deferred") return undefined;
    // Here the name means the global, but a default would take the class's.
    if (inClass.length > 0 && isNested && !loopNames.includes(name)) return undefined;
    const isRebound =
      loopNames.includes(name) ||
      inModule.some(({ start, end }) => end > expression.start || start >= (loop?.start ?? Infinity)) ||
      everything.some((it) => it.kind === "declare" && changes(it, name)) ||
      globals.some((it) => it.kind === "importFrom" && it.names[0]?.name === "*" && it.start > expression.start);
    if (everything.some((it) => it.start > expression.end && isMutatedBy(it, name))) isSame = false;
    if (inClass.length === 0 && !isRebound) continue;
    captured.push(use);
    const isClassConstant =
      !loop &&
      /^[A-Z][A-Z\d_]*$/.test(name) &&
      inClass.length > 0 &&
      members.filter((it) => changes(it, name)).length === 1;
    if (isClassConstant) qualified?.push(insertAt(use.start, classes.map((it) => `${it.name}.`).join("")));
    else qualified = undefined;
  }
  return { captured: [...new Set(captured.map(({ name }) => name))], qualified, isSame };
}
