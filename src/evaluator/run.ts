/** What the parts of the evaluator know of each other. They recurse through these, not through imports. */
import type { ClassFacts, Expression, FunctionFacts, Handler, Statement, StatementOf } from "../model/facts.js";
import type { Step } from "../model/finding.js";
import type { Arguments, Environment, Machine } from "../model/machine.js";
import type { ProjectModule } from "../model/modules.js";
import type { Ancestor, ClassValue, Contents, Value } from "../model/values.js";
import type { CallStack } from "./call-stack.js";
import type { EffectLog, Gap } from "./effect-log.js";
import type { Flow } from "./flow.js";
import type { Frame, Verb } from "./frame.js";
import type { Knowledge } from "./knowledge.js";
import type { Repeats } from "./repeats.js";
import type { Store } from "./store.js";
import type { Summaries } from "./summaries.js";

/** Hears what one run does, as it happens. The loads that the run sets off are other runs. */
export interface Observer {
  /** A module of the project, or the dotted name of something outside it. */
  imports?(target: ProjectModule | string, run: Run): void;
  /** Something that a library describes. `onGap` hears of the other calls. */
  calls?(name: string, args: Arguments, run: Run): void;
  defines?(type: ClassValue, run: Run): void;
  usesDatabase?(run: Run): void;
}

export interface RunOptions {
  /** Loops in this file are taken to run at least once, as a test's own loops do. */
  trustedFile?: string;
  /** Follows no more calls once the database is certainly used, or no use can be certain any more. */
  stopAtCertainUse?: boolean;
  /** Leaves out no repeat, for a run that has to see everything. */
  followsRepeats?: boolean;
  /** Functions known to run even behind a decorator that cannot be followed, as a test does. */
  runsAnyway?: ReadonlySet<FunctionFacts>;
  /** The run logs what it does to the import system. */
  logsImports?: boolean;
  declaredQueries?: readonly string[];
  observer?: Observer;
  onGap?: (gap: Gap, run: Run) => void;
  /** A file is past a limit that ordinary code stays far from. */
  onLimit?: (file: string, cause: string) => void;
}

/** One abstract execution: a module's load, a test, or an experiment. */
export interface Run extends Machine {
  readonly language: Language;
  readonly options: RunOptions;
  readonly store: Store;
  readonly effects: EffectLog;
  readonly stack: CallStack;
  readonly summaries: Summaries;
  readonly repeats: Repeats;
  readonly frame: Frame;
  /** How many statements it has run. */
  readonly steps: number;
  evaluate(expression: Expression): Value;
  execute(block: readonly Statement[]): Flow;
  /** Says where the next operation happens, for its trace. */
  at(expression: Expression, verb?: Verb): this;
  /** Applies an operation to each thing that a value may be. An operation on null would only raise. */
  distribute(value: Value, operation: (option: Value) => Value): Value;
  forEachOption(value: Value, operation: (option: Value) => void): void;
  trace(): Step[];
  countStep(): void;
  renewBudget(): void;
  /** Says that the running code is past a limit, so that something is left unknown. */
  passLimit(cause: string): void;
  /** Whether to skip further calls and loops. */
  shouldStop(): boolean;
}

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
  /** Something other than its condition shows that a block does not run. */
  isRuledOut?(run: Run, block: readonly Statement[]): boolean;
  /** The names of the classes that it catches, and the name that it binds, where its text does not settle them. */
  readHandler?(run: Run, handler: Handler): { catches: string[]; name?: string };

  defineClass(run: Run, facts: ClassFacts): Value;
  decorate(run: Run, decorator: Value, target: Value): Value;
  ancestorsOf(value: Value): readonly Ancestor[];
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
  /** What an `async` function returns for a result, where a call runs it at once. */
  promiseOf?(run: Run, result: Value): Value;
  /** Enters anything but a generator, even a union, runs the body once, and leaves. */
  within(run: Run, context: Value, body: (entered: Value) => void): void;
}

function isRun(machine: Machine): machine is Run {
  return "stack" in machine;
}

/** Deferred code learns which run it is part of only when it is resumed. */
export function runOf(machine: Machine): Run {
  if (!isRun(machine)) throw new TypeError("Only a run can resume code");
  return machine;
}
