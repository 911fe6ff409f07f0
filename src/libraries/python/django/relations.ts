/** The reverse side of relations, which Django adds to a model from the text of other models. */
import type { ClassFacts, Expression, Statement } from "../../../model/facts.js";
import type { DeclaredClass, Machine } from "../../../model/machine.js";
import { nameOf, type Value } from "../../../model/values.js";
import { dottedName } from "../../../model/walk.js";
import { classKeys } from "../../../model/class-keys.js";

interface ReverseRelation {
  /** The last part of the target's name, in lower case. */
  target: string;
  accessor: string;
  /** The class of the field. */
  kind: string;
}

const RELATION = /(ForeignKey|ManyToManyField|OneToOneField|ParentalKey)$/;

function textOf(expression: Expression | undefined): string | undefined {
  if (expression?.kind === "constant") return typeof expression.value === "string" ? expression.value : undefined;
  return expression && dottedName(expression);
}

function relationIn(statement: Statement, source: ClassFacts): ReverseRelation | undefined {
  const call = statement.kind === "assign" && statement.value?.kind === "call" ? statement.value : undefined;
  const kind = call && RELATION.exec(dottedName(call.callee) ?? "")?.[1];
  if (!kind) return undefined;
  const keyword = (name: string): Expression | undefined => call.args.find((arg) => arg.name === name)?.value;
  const written =
    textOf(keyword("to") ?? call.args[0]?.value)
      ?.split(".")
      .at(-1) ?? "";
  const own = source.name.toLowerCase();
  const accessor = textOf(keyword("related_name")) ?? (kind === "OneToOneField" ? own : `${own}_set`);
  return { accessor, target: written === "self" ? own : written.toLowerCase(), kind };
}

function relationsIn(source: ClassFacts): ReverseRelation[] {
  return source.body.flatMap((statement) => relationIn(statement, source) ?? []);
}

const accessors = classKeys("relations: accessors", (source) => relationsIn(source).map(({ accessor }) => accessor));

const targets = classKeys("relation targets", (source) => relationsIn(source).map(({ target }) => target));

/** Whether some model has a relation to one of this name, which a deletion then follows. */
export function isReferenced(machine: Machine, modelName: string): boolean {
  return machine.environment.declaredClasses(targets, modelName.toLowerCase()).length > 0;
}

export function reverseRelation(
  machine: Machine,
  row: Value,
  accessor: string,
): { source: DeclaredClass; kind: string } | undefined {
  const names = machine.ancestorsOf(row).map((ancestor) => nameOf(ancestor)?.split(".").at(-1)?.toLowerCase());
  if (names.includes("user") || names.includes("abstractbaseuser")) names.push("auth_user_model", "user");
  for (const source of machine.environment.declaredClasses(accessors, accessor)) {
    const found = relationsIn(source.facts).find((each) => each.accessor === accessor && names.includes(each.target));
    if (found) return { source, kind: found.kind };
  }
  return undefined;
}
