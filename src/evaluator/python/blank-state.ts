/** What `self.name` holds, in a situation with `hasBlankState`, if only an undescribed base can have set it. */
import type { Constant, Instance, Value } from "../../model/values.js";
import { ancestorsOf, hasUnknownAncestor } from "./classes.js";
import { knowledge } from "./knowledge.js";
import type { PythonRun } from "./run.js";

/** It passes for `None`, but has parts. It may as well be a method, so to call it is unknown. */
const BLANK: Constant = { kind: "constant", value: null };
/** An attribute or an item of it, or what one of its methods returns. */
export const PART_OF_BLANK: Constant = { kind: "constant", value: null };

export function isBlank(value: Value): boolean {
  return value === BLANK || value === PART_OF_BLANK;
}

function hasUnseenState(instance: Instance): boolean {
  return ancestorsOf(instance).some(
    (type) => type.kind === "external" && knowledge.classNamed(type.name)?.hasUnseenState,
  );
}

export function blankStateOf(run: PythonRun, instance: Instance): Value | undefined {
  const isBlanked = run.modules.situation?.hasBlankState && instance === run.frame.receiver;
  return isBlanked && (hasUnknownAncestor(instance) || hasUnseenState(instance)) ? BLANK : undefined;
}
