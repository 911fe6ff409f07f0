/** A Pydantic model holds what it is given, as far as validation is sure to leave that as it is. */
import type { Statement } from "../../model/facts.js";
import type { Library } from "../../model/library.js";
import { setField, type Call } from "../../model/machine.js";
import { UNKNOWN, UNKNOWN_NAMES, type Value } from "../../model/values.js";
import { dottedName } from "../../model/walk.js";

/** Validators, aliases and configuration may change any field. */
function changesFields(statement: Statement): boolean {
  if (statement.kind === "class") return true;
  if (statement.kind === "function") {
    const { name, decorators } = statement.definition;
    const names = decorators.map((it) => dottedName(it.kind === "call" ? it.callee : it) ?? "");
    return name === "model_post_init" || names.some((it) => it.endsWith("validator"));
  }
  return statement.kind === "assign" && statement.targets.some((target) => dottedName(target) === "model_config");
}

function survives(value: Value, type: string | undefined): boolean {
  if (value.kind !== "constant") return value.kind === "instance";
  return typeof value.value !== "string" || type === "str";
}

function initialise({ machine, first: model, keywords, open }: Call): void {
  const body = machine.ancestorsOf(model).flatMap((type) => (type.kind === "class" && type.source?.facts.body) || []);
  const isPlain = !open && !body.some(changesFields) && !machine.hasUnknownAncestor(model);
  const types = new Map(
    body
      .toReversed()
      .flatMap((it) =>
        it.kind === "assign" && it.annotation && it.targets[0]
          ? [[dottedName(it.targets[0]), dottedName(it.annotation)] as const]
          : [],
      ),
  );
  machine.mayReject();
  if (!isPlain) setField(machine, model, UNKNOWN_NAMES, UNKNOWN);
  for (const [name, value] of keywords ?? [])
    setField(machine, model, name, isPlain && survives(value, types.get(name)) ? value : UNKNOWN);
}

export const pydantic: Library = {
  name: "Pydantic",
  classes: { "pydantic.BaseModel": { hasUnseenState: true, methods: { __init__: { run: initialise } } } },
};
