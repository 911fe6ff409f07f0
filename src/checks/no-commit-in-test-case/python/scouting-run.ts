/** Where a request can lead to a commit, any test may. This finds those that do, without running most of the application. */
import { fieldOf, type Arguments } from "../../../model/machine.js";
import { optionsOf, stringOf, type FunctionValue, type Value } from "../../../model/values.js";
import { PythonRun } from "../../../evaluator/python/run.js";
import { hasTestPath } from "../../../loading/python/names.js";
import { namesWayToCommit } from "./commit-reach.js";

const CALLABLE = new Set<Value["kind"]>(["function", "native", "bound", "deferred"]);

/** Follows the tests' own code, and any other only if it names a way to a commit, or has been handed one. */
export class ScoutingRun extends PythonRun {
  /** It came to code that names a way to a commit, or lost sight of where a request goes. */
  mayCommit = false;

  override call(callee: Value, args: Arguments = { positional: [] }): Value {
    if (callee.kind === "native" && callee.name === "view")
      this.mayCommit ||= stringOf(fieldOf(this, args.positional[0], "path")) === undefined;
    if (callee.kind !== "function") return super.call(callee, args);
    this.mayCommit ||= namesWayToCommit(this.modules.workspace, callee.file, callee.facts);
    return this.#mayLeadOn(callee, args) ? super.call(callee, args) : this.unknownCall(args);
  }

  override shouldStop(): boolean {
    return this.mayCommit || super.shouldStop();
  }

  #mayLeadOn({ file, scope }: FunctionValue, { positional, keywords }: Arguments): boolean {
    // A closure is often a decorator's wrapper.
    if (file === this.options.trustedFile || hasTestPath(file) || scope.kind === "function") return true;
    return [...positional, ...(keywords?.values() ?? [])].flatMap(optionsOf).some((value) => this.#holdsCode(value));
  }

  /** As a callback does, or a middleware, or a view whose base class calls its methods. */
  #holdsCode(value: Value): boolean {
    if (value.kind !== "instance" && value.kind !== "class") return CALLABLE.has(value.kind);
    const { workspace } = this.modules;
    const fields = value.kind === "instance" ? [...value.slots.values.values()].flatMap(optionsOf) : [];
    return (
      fields.some((field) => CALLABLE.has(field.kind) || this.#isCallableObject(field)) ||
      this.ancestorsOf(value).some(
        (type) =>
          type.kind === "class" && type.source && namesWayToCommit(workspace, type.source.file, type.source.facts),
      )
    );
  }

  #isCallableObject(value: Value): boolean {
    return value.kind === "instance" && !!this.language.knowledge.findMember(this, this.ancestorsOf(value), "__call__");
  }
}
