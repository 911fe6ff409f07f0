/** Follows each copy of the session that a test takes from Django's test client. */
import type { Expression } from "../../../model/facts.js";
import type { Step } from "../../../model/finding.js";
import { contains, type Span } from "../../../model/location.js";
import { isA, type Arguments } from "../../../model/machine.js";
import { external, functionBehind, isInstanceOf, UNKNOWN, type Value } from "../../../model/values.js";
import { native, whenAwaited } from "../../../model/wrappers.js";
import { CHANGES_SESSION, REMOVES_FROM_SESSION, STORES_SESSION } from "../../../libraries/python/django/sessions.js";
import { TEST_CLIENT } from "../../../libraries/python/django/test.js";
import { TEST_CASE } from "../../../libraries/python/standard-library/unittest.js";
import type { PythonRun } from "../../../evaluator/python/run.js";
import type { Language } from "../../../evaluator/run.js";
import {
  isClientRequest,
  libraryNameOf,
  valuesGiven,
  WatchingRun,
} from "../../../loading/python/test-execution/watching.js";

export const CHANGES_VALUE = /^(append|extend|insert|add|remove|update)$/;

export interface Write {
  file: string;
  statement: Span;
  /** The expression that gives the session. */
  receiver: Span;
  trace: Step[];
  isRemoval: boolean;
  /** How often the client had been used by then. */
  moment: number;
}

export interface Copy {
  /** How it was taken. */
  trace: Step[];
  unsaved: Write[];
  /** Other code has it, such as a request from a `RequestFactory`, and sees its changes without a save. */
  isHandedOn: boolean;
}

/** The write takes a copy of its own, which nothing keeps. */
export function isToPassingCopy({ trace }: Copy, { file, receiver }: Write): boolean {
  return trace.some((step) => step.file === file && contains(receiver, step.span));
}

export class SessionRun extends WatchingRun {
  readonly #copies = new Map<Value, Copy>();
  /** The subscripts that have read a value from a copy. */
  readonly #reads = new Map<Expression, Copy>();
  readonly #clientUses: ("request" | "session")[] = [];

  constructor(...[language, ...rest]: ConstructorParameters<typeof PythonRun>) {
    const watching: Language = {
      ...language,
      index(run: SessionRun, object, key) {
        const copy = run.#copies.get(object);
        if (copy && run.frame.at) run.#reads.set(run.frame.at, copy);
        return language.index(run, object, key);
      },
      setIndex(run: SessionRun, object, key, value) {
        if (value) run.#handOn([value]);
        run.#noteWrite(object, run.frame.at, value === undefined);
        language.setIndex(run, object, key, value);
      },
    };
    super(watching, ...rest);
  }

  /** Each copy whose last changes reach nobody, although the test goes on as if they did. */
  get lostCopies(): Copy[] {
    const isMissed = (copy: Copy, write: Write): boolean => {
      const [before, after] = [this.#clientUses.slice(0, write.moment - 1), this.#clientUses.slice(write.moment)];
      // To clear a session that is new, or that is not used again, is only needless.
      if (write.isRemoval && (before.length === 0 || after.length === 0)) return false;
      return isToPassingCopy(copy, write) || (!copy.isHandedOn && !this.effects.unreliable && after.length > 0);
    };
    return [...this.#copies.values()]
      .map((copy) => ({ ...copy, unsaved: copy.unsaved.filter((write) => isMissed(copy, write)) }))
      .filter(({ unsaved }) => unsaved.length > 0);
  }

  override attribute(object: Value, name: string): Value {
    const [copy, { at }] = [this.#copies.get(object), this.frame];
    const isAsyncClient = isInstanceOf(object, "django.test.AsyncClient");
    if (name === "session" && isAsyncClient) return this.#take();
    if (name === "asession" && (isAsyncClient || isA(this, object, TEST_CLIENT)))
      return native(name, () => whenAwaited(() => this.#take()));
    if (copy && STORES_SESSION.test(name)) copy.unsaved = [];
    else if (copy ? CHANGES_SESSION.test(name) : CHANGES_VALUE.test(name)) {
      if (this.#isResultDropped(at)) this.#noteWrite(object, at, REMOVES_FROM_SESSION.test(name));
    }
    return copy ? UNKNOWN : super.attribute(object, name);
  }

  override setAttribute(object: Value, name: string, value: Value | undefined): void {
    if (value && this.#copies.has(value) && !this.#isTest(object)) this.#handOn([value]);
    super.setAttribute(object, name, value);
  }

  protected watch(callee: Value, args: Arguments): Value | undefined {
    if (libraryNameOf(callee) === `${TEST_CLIENT}.session`) return this.#take();
    if (isClientRequest(callee) || /^django\.test\.Client\.(force_)?login$/.test(libraryNameOf(callee))) {
      this.#clientUses.push("request");
      return UNKNOWN;
    }
    const { at } = this.frame;
    const onlyLooks = at?.kind === "call" && "name" in at.callee && /^(assert|print$)/.test(at.callee.name);
    const behind = functionBehind(callee);
    const isFollowed = behind && libraryNameOf(callee) !== "decorated" && this.follows(behind);
    if (this.#copies.size > 0 && !onlyLooks && !isFollowed) this.#handOn(valuesGiven(this, args));
    return undefined;
  }

  #take(): Value {
    const session = this.newInstance(external("%SessionCopy"));
    this.#copies.set(session, { trace: this.trace(), unsaved: [], isHandedOn: false });
    this.#clientUses.push("session");
    return session;
  }

  #handOn(values: readonly Value[]): void {
    for (const copy of values.flatMap((value) => this.#copies.get(value) ?? [])) copy.isHandedOn = true;
  }

  #isTest(object: Value): boolean {
    const [type] = this.ancestorsOf(object);
    return isA(this, object, TEST_CASE) || (type?.kind === "class" && type.name.startsWith("Test"));
  }

  /** A call such as `pop()` whose result is used is a way to read. */
  #isResultDropped(callee: Expression | undefined): boolean {
    const { statement, file } = this.frame;
    if (!statement || !callee) return false;
    return /^(await\s+)?$/.test(this.modules.workspace.read(file)?.slice(statement.start, callee.start) ?? "");
  }

  /** `target` is the subscript or the method, of a copy or of a value that was just read from one. */
  #noteWrite(object: Value, target: Expression | undefined, isRemoval: boolean): void {
    if (target?.kind !== "index" && target?.kind !== "attribute") return;
    let [copy, receiver] = [this.#copies.get(object), target.object];
    for (; !copy && receiver.kind === "index"; receiver = receiver.object) copy = this.#reads.get(receiver);
    const { file, statement = target } = this.frame;
    copy?.unsaved.push({ file, statement, receiver, isRemoval, trace: this.trace(), moment: this.#clientUses.length });
  }
}
