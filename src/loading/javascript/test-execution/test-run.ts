/** A run under a test runner, which also keeps track of what the tests' own code takes out of our sight. */
import { remember } from "../../../model/cache.js";
import type { DatabaseUse } from "../../../model/effects.js";
import type { Statement } from "../../../model/facts.js";
import type { Step } from "../../../model/finding.js";
import { INTRINSIC } from "../../../model/javascript/facts.js";
import type { Arguments } from "../../../model/machine.js";
import type { ProjectModule } from "../../../model/modules.js";
import {
  constant,
  FALSE,
  isNone,
  isSame,
  NONE,
  optionsOf,
  stringOf,
  TRUE,
  union,
  UNKNOWN,
  type Value,
} from "../../../model/values.js";
import { dottedName } from "../../../model/walk.js";
import { native } from "../../../model/wrappers.js";
import { textMatches } from "../../../project/text-search.js";
import { isDatabasePackage } from "../../../libraries/javascript/database-packages.js";
import { PROCESS } from "../../../libraries/javascript/node.js";
import {
  GLOBAL,
  hasNoKnownEntry,
  OBJECT,
  propertiesOf,
} from "../../../libraries/javascript/standard-library/objects.js";
import { callsThrough, isMock } from "../../../libraries/javascript/testing/mock-functions.js";
import { javascript } from "../../../evaluator/javascript/language.js";
import { JavaScriptRun, type JavaScriptModules, type Target } from "../../../evaluator/javascript/run.js";
import type { Language, RunOptions } from "../../../evaluator/run.js";
import { Assertions } from "./outcomes.js";
import { isNeverSet } from "./switches.js";
import type { Request, TestModules } from "./test-modules.js";

/** A `require` or an `import()` that certainly ran. */
export interface Load {
  target: Target;
  trace: Step[];
  /** Absent if it asks for the real module. */
  request?: Request;
}

/** Replacing one of these in a database library cuts off all that it sends. */
const SENDS_EVERYTHING =
  /^(query|exec|execute|_query|_request|runner|prepare|acquireConnection|createQueryRunner|getConnection|sendCommand)$/;
/** The methods that Sequelize and Mongoose build on another. */
const BUILT_ON: Record<string, readonly string[] | undefined> = {
  findAll: ["findOne", "findByPk", "findAndCountAll"],
  findOne: ["findByPk", "findById", "exists"],
  findOneAndUpdate: ["findByIdAndUpdate"],
  findOneAndDelete: ["findByIdAndDelete"],
  save: ["create", "update"],
};
const NEVER_FOLLOWED =
  /^globalThis\.(console\.\w+|fetch|Date\.now|Math\.random|crypto\.\w+|(set|clear)(Timeout|Interval)|process\.std\w+\.write)$/;
const NEVER_THROWS = /(^|\.)_?(log|logger|console|Logger)(#\d+)?\.\w+$|^Math\.|(^|\.)(uuid\w*|v4|nanoid|randomUUID)$/;
const EVERYTHING = "*";
const LOCATION = /:\/\/|\.(db|sqlite3?)$/;
const MAX_OPTION_DEPTH = 3;

/** In `typeof document !== "undefined" && typeof process === "undefined"`, the second half decides. */
const underRunner: Language = {
  ...javascript,
  isRuledOut: (run, block) => run instanceof TestRun && run.rulesOut(block),
  binary(run, operator, left, right) {
    const isSwitch =
      /^[!=]==?$/.test(operator) && Boolean(stringOf(right)) && run instanceof TestRun && run.isUnset(left);
    const result = javascript.binary(run, operator, isSwitch ? NONE : left, right);
    const isUndecided = result.kind === "unknown" && /^[!=]==?$/.test(operator) && stringOf(right) === "undefined";
    return isUndecided ? union([TRUE, FALSE]) : result;
  },
};

export class TestRun extends JavaScriptRun {
  readonly loads: Load[] = [];
  /** For a method's name, or `EVERYTHING`, the stubs that may keep it from running in ways that we cannot see. */
  readonly hiddenBy = new Map<string, Value[]>();
  /** Test code has put a stub somewhere, which a module that loads from now on may keep. */
  hasPatched = false;
  readonly assertions = new Assertions(this.effects);

  constructor(
    interpreter: JavaScriptModules,
    private readonly project: TestModules,
    module: ProjectModule,
    options: RunOptions,
  ) {
    super(underRunner, interpreter, module, options);
  }

  get isInTestCode(): boolean {
    const { file } = this.frame;
    return this.project.isTestCode(file) || file === this.options.trustedFile;
  }

  rulesOut(block: readonly Statement[]): boolean {
    return (
      this.assertions.rulesOut(block, () => this.project.workspace.read(this.frame.file) ?? "") && !this.isInTestCode
    );
  }

  /** It is an environment variable that nothing sets. */
  isUnset(value: Value): boolean {
    const prefix = `${PROCESS.name}.env.`;
    return (
      value.kind === "external" &&
      value.name.startsWith(prefix) &&
      isNeverSet(this.project, value.name.slice(prefix.length))
    );
  }

  hide(name: string, stubs: readonly Value[]): void {
    remember(this.hiddenBy, name, () => []).push(...stubs);
  }

  override useDatabase(kind: DatabaseUse["kind"], library: string, isBoundElsewhere?: boolean): void {
    if (!this.#isHidden(EVERYTHING)) super.useDatabase(kind, library, isBoundElsewhere);
  }

  override attribute(object: Value, name: string): Value {
    // The test takes for a mock what we take for the real thing.
    if (/^mock(Impl|Re)/.test(name) && ["function", "bound", "native"].includes(object.kind)) this.doubtTheRest();
    if ((name === "get" || name === "has") && this.#isEmptyCache(object))
      return native(name, () => (name === "has" ? FALSE : NONE));
    const value = super.attribute(object, name);
    return this.#isHidden(name) && !isMock(this, value) ? UNKNOWN : value;
  }

  override setAttribute(object: Value, name: string, value: Value | undefined): void {
    super.setAttribute(object, name, value);
    if (!value || value.kind === "constant" || name.startsWith("%") || !this.isInTestCode) return;
    if (object.kind === "external" && this.#isIdlePatch(`${object.name}.${name}`)) return;
    const isCallable = ["function", "descriptor"].includes(value.kind) || isMock(this, value);
    this.hasPatched ||=
      object.kind === "external" || (isCallable && !(object.kind === "instance" && this.store.owns(object.slots)));
    if (isCallable || value.kind === "unknown")
      for (const option of optionsOf(object)) this.#notePatch(option, name, value);
  }

  override call(callee: Value, args?: Arguments): Value {
    const isThere =
      callee.kind === "native" && callee.name === INTRINSIC.typeOf ? this.#hasGlobal(args?.positional[0]) : undefined;
    if (isThere !== undefined) return constant(isThere ? "object" : "undefined");
    if (isNone(callee) && this.#isCallingAnImport()) this.raise();
    return this.#opensOwnDatabase(callee, args) ? UNKNOWN : super.call(callee, args);
  }

  override construct(callee: Value, args?: Arguments): Value {
    return this.#opensOwnDatabase(callee, args) ? UNKNOWN : super.construct(callee, args);
  }

  /** Where a failure is expected, it is not the test's own code, a logger or a query builder that is meant to throw. */
  override unknownCall(args: Arguments, name?: string): Value {
    const { mayHaveEscaped } = this.effects;
    const result = super.unknownCall(args, name);
    const { at } = this.frame;
    const isQuiet = () => at?.kind === "call" && NEVER_THROWS.test(dottedName(at.callee) ?? "");
    if (this.isInTestCode || (name !== undefined && isDatabasePackage(name)) || (!mayHaveEscaped && isQuiet()))
      this.effects.mayHaveEscaped = mayHaveEscaped;
    return result;
  }

  /** Code that asks whether it runs in a browser finds Node under any test environment, and a window under some. */
  #hasGlobal(value: Value = UNKNOWN): boolean | undefined {
    if (isSame(value, PROCESS)) return true;
    return value.kind === "external" && value.name === `${GLOBAL}.window` ? this.project.hasWindow : undefined;
  }

  /** A module that loads after it takes the course that we see. New variables may name a database to throw away. */
  #isIdlePatch(name: string): boolean {
    if (name !== `${PROCESS.name}.env`) return NEVER_FOLLOWED.test(name);
    return !textMatches(this.project.workspace, this.frame.file, /te?mp|memory|NODE_ENV/i);
  }

  /** The entries of a module's own cache, which no other module fills as it would a registry. */
  #isEmptyCache(object: Value): boolean {
    const { at } = this.frame;
    const holder = at?.kind === "attribute" ? at.object : undefined;
    const isNamedSo = (holder?.kind === "name" || holder?.kind === "attribute") && /cache|memo(?!r)/i.test(holder.name);
    return isNamedSo && hasNoKnownEntry(this, object);
  }

  #isHidden(name: string): boolean {
    return this.hiddenBy.get(name)?.some((stub) => !callsThrough(this, stub)) ?? false;
  }

  /** Calling an export that a mock's factory left out throws. */
  #isCallingAnImport(): boolean {
    const { at, scope } = this.frame;
    const callee = at?.kind === "call" && !at.isOptional ? at.callee : undefined;
    return callee?.kind === "name" && this.modules.linker.tableOf(scope.module).imports.has(callee.name);
  }

  #notePatch(object: Value, name: string, value: Value): void {
    if (object.kind === "module" && this.project.run.runner !== "vitest") {
      // Compiled to CommonJS, a module reads its own exported variables from `exports`.
      const declaration = this.modules.linker.declarationOf(object.module, name);
      if (declaration?.kind === "lexical")
        this.write(this.modules.load(declaration.module).scope.slots, declaration.local, value);
    }
    const isLibrarys = this.ancestorsOf(object).some(
      (type) => type.kind === "external" && isDatabasePackage(type.name),
    );
    if (object.kind !== "unknown" && !isLibrarys) return;
    if (object.kind === "unknown" || object.kind === "external") this.hide(name, [value]);
    for (const method of BUILT_ON[name] ?? []) this.hide(method, [value]);
    if (SENDS_EVERYTHING.test(name) && isLibrarys) this.hide(EVERYTHING, [value]);
  }

  /** Test code that tells a library where to connect has chosen a database, and not the application's. */
  #opensOwnDatabase(callee: Value, args: Arguments | undefined): boolean {
    const { at } = this.frame;
    if (callee.kind !== "external" || !args || at?.kind !== "call" || at.args.length === 0) return false;
    if (!this.isInTestCode || !isDatabasePackage(callee.name)) return false;
    if (args.positional.every(({ kind }) => kind === "class" || kind === "collection")) return false;
    const isApplications = (text: string): boolean => LOCATION.test(text) && !/test|te?mp|fixture/i.test(text);
    const texts = args.positional.flatMap((value) => this.#textsIn(value, MAX_OPTION_DEPTH));
    if (texts.some((text) => text.includes("memory") || isApplications(text))) return false;
    if (/\.(connect|createConnection)$/.test(callee.name)) this.doubtTheRest();
    return !args.positional.some((value) =>
      this.ancestorsOf(value).some((type) => type.kind === "external" && isDatabasePackage(type.name)),
    );
  }

  #textsIn(value: Value, depth: number): string[] {
    const isPlain = value.kind === "instance" && value.type.kind === "external" && value.type.name === OBJECT;
    if (!isPlain || depth === 0) return optionsOf(value).flatMap((option) => stringOf(option) ?? []);
    return [...propertiesOf(this, value).entries.values()].flatMap((inner) => this.#textsIn(inner, depth - 1));
  }
}
