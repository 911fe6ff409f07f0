/** The reverse side of relations, which Django adds to a model from the text of other models. */
import type { Expression, Statement } from "../../model/facts.js";
import type { DeclaredClass, Machine } from "../../model/machine.js";
import { nameOf, type Value } from "../../model/values.js";
import { dottedName } from "../../model/walk.js";

interface ReverseRelation {
  /** The last part of the target's name, in lower case. */
  target: string;
  source: DeclaredClass;
  isSingle: boolean;
}

const RELATION = /(ForeignKey|ManyToManyField|OneToOneField|ParentalKey)$/;
const indexes = new WeakMap<readonly DeclaredClass[], Map<string, ReverseRelation[]>>();

function textOf(expression: Expression | undefined): string | undefined {
  if (expression?.kind === "constant") return typeof expression.value === "string" ? expression.value : undefined;
  return expression && dottedName(expression);
}

function relationIn(statement: Statement, source: DeclaredClass): [accessor: string, ReverseRelation] | undefined {
  const call = statement.kind === "assign" && statement.value?.kind === "call" ? statement.value : undefined;
  const kind = call && RELATION.exec(dottedName(call.callee) ?? "")?.[1];
  if (!kind) return undefined;
  const keyword = (name: string): Expression | undefined => call.args.find((arg) => arg.name === name)?.value;
  const written =
    textOf(keyword("to") ?? call.args[0]?.value)
      ?.split(".")
      .at(-1) ?? "";
  const own = source.facts.name.toLowerCase();
  const isSingle = kind === "OneToOneField";
  const accessor = textOf(keyword("related_name")) ?? (isSingle ? own : `${own}_set`);
  return [accessor, { target: written === "self" ? own : written.toLowerCase(), source, isSingle }];
}

function indexOf(classes: readonly DeclaredClass[]): Map<string, ReverseRelation[]> {
  let index = indexes.get(classes);
  if (index) return index;
  indexes.set(classes, (index = new Map<string, ReverseRelation[]>()));
  for (const source of classes) {
    for (const statement of source.facts.body) {
      const found = relationIn(statement, source);
      if (found) index.set(found[0], [...(index.get(found[0]) ?? []), found[1]]);
    }
  }
  return index;
}

export function reverseRelation(machine: Machine, row: Value, accessor: string): ReverseRelation | undefined {
  const names = machine.ancestorsOf(row).map((ancestor) => nameOf(ancestor)?.split(".").at(-1)?.toLowerCase());
  if (names.includes("user") || names.includes("abstractbaseuser")) names.push("auth_user_model", "user");
  return indexOf(machine.environment.declaredClasses())
    .get(accessor)
    ?.find(({ target }) => names.includes(target));
}
