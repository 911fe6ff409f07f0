import type { ClassFacts, StatementOf } from "../model/facts.js";
import type { Arguments, Environment } from "../model/machine.js";
import type { ProjectModule } from "../model/modules.js";
import type { Ancestor, Contents, Value } from "../model/values.js";
import type { Knowledge } from "./knowledge.js";
import type { Run } from "./run.js";

/**
 * What differs between languages. The evaluator owns control flow, calls, branches, memory and effects, and asks the
 * language about names, objects and modules. It never passes a union as the subject of an operation.
 */
export interface Language {
  readonly knowledge: Knowledge;
  environmentOf(run: Run): Environment;

  readName(run: Run, name: string): Value;
  /** Undefined deletes the name. */
  writeName(run: Run, name: string, value: Value | undefined): void;
  executeImport(run: Run, statement: StatementOf<"import" | "importFrom" | "require">): void;
  evaluatesAnnotations(run: Run): boolean;

  defineClass(run: Run, facts: ClassFacts): Value;
  decorate(run: Run, decorator: Value, target: Value): Value;
  ancestorsOf(value: Value): readonly Ancestor[];
  hasUnknownAncestor(value: Value): boolean;
  ownAttribute(run: Run, object: Value, name: string): Value | undefined;
  /** The names that a module offers. */
  namesOf(run: Run, module: ProjectModule): { names: string[]; complete: boolean };
  attribute(run: Run, object: Value, name: string): Value;
  /** Undefined deletes the attribute. */
  setAttribute(run: Run, object: Value, name: string, value: Value | undefined): void;
  index(run: Run, object: Value, index: Value): Value;
  setIndex(run: Run, object: Value, index: Value, value: Value | undefined): void;

  /** Calls anything but a function, a native or a bound method. */
  call(run: Run, callee: Value, args: Arguments): Value;
  construct(run: Run, callee: Value, args: Arguments): Value;
  /** Iterates anything but a collection or a generator. */
  iterate(run: Run, iterable: Value): Contents;
  truth(run: Run, value: Value): boolean | undefined;
  format(run: Run, value: Value): string | undefined;
  binary(run: Run, operator: string, left: Value, right: Value): Value;
  /** `left operator= right`, which may change `left` itself. */
  update(run: Run, operator: string, left: Value, right: Value): Value;
  /** Awaits anything but a coroutine. */
  settle(run: Run, value: Value): Value;
  /** Enters anything but a generator, runs the body once, and leaves. */
  within(run: Run, context: Value, body: (entered: Value) => void): void;
}
