/** Python, with a check at each operation that the evaluator would otherwise pass over in silence. */
import type { Scope } from "../../../model/values.js";
import { isPure } from "../../../libraries/python/purity.js";
import { python } from "../../../evaluator/python/language.js";
import type { Language } from "../../../evaluator/run.js";
import { ensure } from "./plain.js";
import type { ProvingRun } from "./proving-run.js";

function holderOf(run: ProvingRun, name: string): Scope {
  const innermost = run.frame.scope;
  let scope = innermost.redirects?.get(name) ?? innermost;
  while (scope.parent && (scope.kind === "class" || !run.store.peek(scope.slots, name))) scope = scope.parent;
  return scope;
}

export const checkedPython: Language = {
  ...python,
  readName(run: ProvingRun, name) {
    const value = python.readName(run, name);
    const holder = holderOf(run, name);
    // A local variable holds what this run has already admitted.
    return holder.parent && run.store.owns(holder.slots) ? value : run.admitGlobal(holder, name, value);
  },
  executeImport(run, statement) {
    // The module may load here for the first time.
    const names = statement.kind === "import" ? statement.modules.map(({ name }) => name) : [];
    ensure(statement.kind === "importFrom" ? statement.level === 0 && isPure(statement.module) : names.every(isPure));
    python.executeImport(run, statement);
  },
  defineClass(run: ProvingRun, facts) {
    return run.admit(python.defineClass(run, facts));
  },
  index: (run: ProvingRun, object, key) =>
    object.kind === "collection"
      ? run.operate([key], () => python.index(run, object, key), [object])
      : run.operate([object, key], () => python.index(run, object, key)),
  setIndex(run: ProvingRun, object, key, value) {
    run.inspect([key]);
    run.ensureCanHold(object, value);
    python.setIndex(run, object, key, value);
  },
  binary: (run: ProvingRun, operator, left, right) =>
    /^is( not)?$/.test(operator)
      ? python.binary(run, operator, left, right)
      : run.operate([left, right], () => python.binary(run, operator, left, right)),
  update: (run: ProvingRun, operator, left, right) =>
    run.operate([left, right], () => python.update(run, operator, left, right)),
  iterate(run: ProvingRun, iterable) {
    run.inspect([iterable]);
    return python.iterate(run, iterable);
  },
  truth(run: ProvingRun, value) {
    if (value.kind === "external" || value.kind === "unknown") run.inspect([value]);
    return python.truth(run, value);
  },
  format(run: ProvingRun, value) {
    run.inspect([value]);
    return python.format(run, value);
  },
  settle(run: ProvingRun, value) {
    if (run.stack.depth > 1) run.inspect([value]);
    return python.settle(run, value);
  },
};
