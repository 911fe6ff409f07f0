/** Decides how tests must be given the database, and whether that keeps all that they rely on. */
import { remember } from "../../../model/cache.js";
import { reachable } from "../../../model/graph.js";
import { isA } from "../../../model/machine.js";
import { inherits, stringOf, type ClassValue } from "../../../model/values.js";
import { CAPTURES_COMMIT_HOOKS } from "../../../libraries/python/django/test-isolation.js";
import { SIMPLE_TEST_CASE } from "../../../libraries/python/django/test.js";
import { TEST_CASE } from "../../../libraries/python/standard-library/unittest.js";
import { suiteIn, type Suite } from "../../../loading/python/test-execution/suite.js";
import { membersOf, type Test } from "../../../loading/python/test-execution/tests.js";
import { classesIn, globalsOf, isTestCase } from "../../../loading/python/test-runs/definitions.js";
import type { PythonFile } from "../../shared/python/file.js";
import { filesMentioning, referencesIn } from "../../shared/python/references.js";
import { canKeepClassHooks } from "./class-hooks.js";
import { clashesWithDjango } from "./clashes.js";
import { lossByFlushing } from "./flushing.js";
import { observe, type Observation } from "./observation.js";
import { countsOnOtherRows, mayWrite, sharingRows } from "./rows.js";

/** How a test's rows are taken back: by a rollback, or by emptying the tables after it has committed. */
export type Isolation = "rollback" | "flush";

export interface Needs {
  /** Those that may serve, the best first. */
  isolations: Isolation[];
  usesOtherDatabases: boolean;
  /** The first of them can do nothing but add the database. */
  isSafe: boolean;
}

const NAMES_A_DATABASE =
  /\b(using ?[=(]|db_manager\(|database ?=|connections\[) ?["'](?!default["'])|\bin connections\b/;
/** A test that keeps something on its class or in a global passes it to the next. */
const KEEPS_STATE = /(\b__class__|\btype\(self\))\.\w+ *=[^=]|^\s*global /m;
const EXPECTS_NO_ROW = /DoesNotExist\b/;

export class NeedsOfTests {
  readonly #observations = new Map<Test, Observation>();
  readonly #sharing = new Map<Suite, Set<Test>>();

  constructor(
    private readonly suite: Suite,
    private readonly file: PythonFile,
  ) {}

  /** For tests that a mark would give the database. They fail without it, so only other tests have anything to lose. */
  ofMarked(tests: readonly Test[]): Needs {
    return this.#ofObserved(
      [this.suite],
      tests.map((test) => this.#observe(this.suite, test)),
    );
  }

  /** A class's subclasses get its new base too. */
  ofClass(type: ClassValue): Needs {
    const { workspace, path } = this.file;
    const family = this.#familyOf(type);
    const files = new Set(family.flatMap(({ source }) => source?.file ?? []));
    const suites = [...files].flatMap((file) => (file === path ? this.suite : (suiteIn(workspace, file) ?? [])));
    const isAffected = ({ classes }: Test) => classes.slice(-1).some((owner) => inherits(owner, type.qualifiedName));
    const observed = suites.flatMap((suite) => suite.tests.filter(isAffected).map((it) => this.#observe(suite, it)));
    const { machine } = this.suite;
    // Only `TestCase` calls it.
    const hasTestData = family.some((member) => membersOf(machine, member).has("setUpTestData"));
    const needs = this.#ofObserved(suites, observed, hasTestData);

    const hasClassRows = observed.some(({ uses }) => uses.some((use) => use.phase === "shared" && mayWrite(use)));
    // Its other base would have to agree with the new one, and come in the right order.
    const hasTwoCases = (member: ClassValue) =>
      member !== type && member.bases.filter((base) => isA(machine, base, TEST_CASE)).length > 1;
    const isSafe =
      needs.isSafe &&
      !(hasClassRows && needs.isolations[0] === "flush") &&
      canKeepClassHooks(this.file, machine, type, family, hasClassRows) &&
      !family.some(hasTwoCases) &&
      !family.some((member) => machine.hasUnknownAncestor(member) || clashesWithDjango(workspace, machine, member)) &&
      !suites.some((suite) => [...this.#sharingRows(suite)].some(isAffected));
    return { ...needs, isSafe };
  }

  #ofObserved(suites: readonly Suite[], observed: readonly Observation[], isWrittenForRollback = false): Needs {
    const usesOtherDatabases = this.#mayUseOtherDatabases(observed);
    const uncaptured = observed.filter(({ code }) => !CAPTURES_COMMIT_HOOKS.test(code));
    const has = (answer: Observation["commits"]) => uncaptured.some(({ commits }) => commits === answer);
    const mayCommit = has("yes") || has("unknown");
    if (!mayCommit || isWrittenForRollback || uncaptured.length < observed.length)
      return { isolations: ["rollback"], usesOtherDatabases, isSafe: !mayCommit && !usesOtherDatabases };
    const losses = suites.map(lossByFlushing);
    const flush: Isolation[] = losses.includes("realData") ? [] : ["flush"];
    return {
      isolations: has("yes") ? flush : ["rollback", ...flush],
      usesOtherDatabases,
      isSafe: has("yes") && !usesOtherDatabases && losses.every((loss) => loss === "nothing"),
    };
  }

  #observe(suite: Suite, test: Test): Observation {
    const kind = isTestCase(test.classes.at(-1)) ? "unittest" : "pytest";
    return remember(this.#observations, test, () => observe(suite, test, kind));
  }

  #familyOf(type: ClassValue): ClassValue[] {
    const { workspace } = this.file;
    const subclassesOf = (parent: ClassValue) =>
      filesMentioning(workspace, parent.name)
        .filter((file) => referencesIn(workspace, file).bases.has(parent.name))
        .flatMap((file) => [...globalsOf(workspace, file).values()].flatMap(classesIn))
        .filter((other) => inherits(other, parent.qualifiedName));
    return [...reachable([type], subclassesOf)];
  }

  /** Only plain test cases can pass rows on or see real ones: any other is isolated, or blocked. */
  #sharingRows(suite: Suite): Set<Test> {
    return remember(this.#sharing, suite, () => {
      const isPlain = (owner: ClassValue) => isTestCase(owner) && !inherits(owner, SIMPLE_TEST_CASE);
      const runs = suite.tests
        .filter(({ classes }) => classes.slice(-1).some(isPlain))
        .map((test) => this.#observe(suite, test));
      const keepsRow = ({ test: { definition, classes }, uses }: Observation) => {
        const text = this.file.workspace.read(definition.file)?.slice(definition.facts.start, definition.facts.end);
        const code = text?.replaceAll(`${classes.at(-1)?.name ?? "__class__"}.`, "__class__.") ?? "";
        return KEEPS_STATE.test(code) && uses.some(mayWrite);
      };
      const readsRealRows = (run: Observation) => countsOnOtherRows(run) && !EXPECTS_NO_ROW.test(run.code);
      const sharing = [...sharingRows(runs), ...runs.filter(keepsRow), ...runs.filter(readsRealRows)];
      return new Set(sharing.map(({ test }) => test));
    });
  }

  /** A test case blocks every database but the default one. */
  #mayUseOtherDatabases(observed: readonly Observation[]): boolean {
    const { machine, interpreter } = this.suite;
    const contentsOf = (name: string) => machine.contentsOf(interpreter.setting(this.file.path, name));
    const aliases = contentsOf("DATABASES")?.keys?.flatMap((key) => stringOf(key) ?? []) ?? [];
    const others = aliases.filter((alias) => alias !== "default");
    const isRouted = others.length > 0 && (contentsOf("DATABASE_ROUTERS")?.items.length ?? 0) > 0;
    const namesOne = (code: string) =>
      NAMES_A_DATABASE.test(code) || others.some((alias) => code.includes(`"${alias}"`) || code.includes(`'${alias}'`));
    return isRouted || observed.some(({ code, uses }) => uses.length > 0 && namesOne(code));
  }
}
