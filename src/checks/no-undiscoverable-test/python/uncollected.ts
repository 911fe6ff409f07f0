/** Test classes and module-level test functions that no run collects. */
import { posix } from "node:path";
import type { ClassFacts, FunctionFacts } from "../../../model/facts.js";
import { hasRole } from "../../../model/loaders.js";
import { freeName, wordsIn } from "../../../model/names.js";
import { nameOf, type ClassValue, type Value } from "../../../model/values.js";
import { pathFrom } from "../../../project/paths.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { importersOf } from "../../../project/python/importers.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { initOf } from "../../../runners/python/names.js";
import type { Conventions } from "../../../runners/python/run.js";
import type { Obstacle } from "../../../runners/run.js";
import { pathLoaders } from "../../../loading/python/loaders.js";
import { hasTestPath, isInTestFolder, isTestingLibrary } from "../../../loading/python/names.js";
import { testsRunByHand } from "../../../loading/python/test-runs/by-hand.js";
import {
  classRefusal,
  functionRefusal,
  mayBeGathered,
  usesIn,
  usesOf,
} from "../../../loading/python/test-runs/collection.js";
import {
  asserts,
  classesIn,
  decoratorNames,
  definitionsIn,
  dunderTest,
  functionsBehind,
  functionsIn,
  globalsOf,
  hasOnlyTestDecorators,
  isClass,
  isDataclass,
  isTestCase,
  lineageOf,
  ownMember,
  returnsValue,
  type Definition,
} from "../../../loading/python/test-runs/definitions.js";
import { runsLoading, type ProjectRun } from "../../../loading/python/test-runs/runs.js";
import { isSubclassed, isUsed, isUsedLocally } from "../../shared/python/references.js";
import type { Loss, LostTest } from "./lost.js";

const ABSTRACT_WORDS = /^(base|mixin|abstract)s?$/;
/** `AuditMixinTests` and `TestAuditMixin` test a mixin, and are none. */
const MIXIN_AS_SUBJECT = /Mixins?(?=\w*Test)|(?<=^Test[A-Z]\w*)Mixins?/;
const NOBODY_RUNS = "no command is known to search its folder";
const BUILDS_SUITE = /\b(loadTestsFrom(TestCase|Module)|makeSuite|addTests?)\(/;
const HARMLESS_BASES = /^(builtins\.object|typing\.Generic)$/;

interface Candidate {
  definition: Definition;
  /** For a class. */
  type?: ClassValue;
  isNested?: boolean;
}

/** The runs that load a file, and that are known well enough to be blamed for what they pass over. */
function judgedRunsLoading(workspace: Workspace, file: string): ProjectRun[] {
  return runsLoading(workspace, file).filter(({ onlyExcuses }) => !onlyExcuses);
}

class Module {
  readonly #conventions: Conventions[];
  readonly #definitions: Definition[];
  readonly isLoaded: boolean;

  constructor(
    private readonly workspace: Workspace,
    private readonly file: string,
    runs: ProjectRun[],
  ) {
    this.#conventions = runs.flatMap((run) => run.conventions(file) ?? []);
    this.#definitions = definitionsIn(pythonFacts(workspace, file).body);
    this.isLoaded = judgedRunsLoading(workspace, file).length > 0;
  }

  /** Definitions that were written as tests, and that loading this module does not collect. */
  candidates(): Candidate[] {
    const { workspace, file } = this;
    const suspects = this.#definitions.filter((it) =>
      isClass(it) ? this.#mayHoldTests(it) : this.#isTestName(it.name),
    );
    if (suspects.length === 0) return [];
    const names = globalsOf(workspace, file);
    const flag = names.get("__test__");
    if (flag && flag.kind !== "collection" && !(flag.kind === "constant" && flag.value)) return [];
    return suspects.flatMap((it) => this.#candidatesFor(it, names.get(it.name), false));
  }

  #candidatesFor(definition: Definition, value: Value | undefined, isNested: boolean): Candidate[] {
    const isCollected = usesIn(this.workspace, this.file).has(definition);
    if (!value || dunderTest(value) === false) return [];
    if (!isClass(definition)) {
      const isTest = !isCollected && functionsBehind(value).includes(definition) && this.#isTestFunction(definition);
      return isTest ? [{ definition }] : [];
    }
    const type = classesIn(value).find(({ source }) => source?.facts === definition);
    if (!type) return [];
    if (!isCollected && this.#isTestClass(type, definition)) return [{ definition, type, isNested }];
    const inner = definitionsIn(definition.body).filter(isClass);
    // A plain class around test cases is the usual way to keep base classes from being collected.
    if (!isCollected && !this.#isTestClassName(definition.name)) return [];
    const candidates = inner.flatMap((it) => this.#candidatesFor(it, ownMember(type, it.name), isCollected));
    if (isCollected || candidates.length === 0) return candidates;
    return candidates.some((it) => it.type && isTestCase(it.type)) ? [] : [{ definition, type, isNested }];
  }

  #isTestName(name: string): boolean {
    return /^test(?![a-z])/.test(name) || this.#conventions.some(({ functions }) => functions?.accepts(name));
  }

  #isTestClassName(name: string): boolean {
    return (
      wordsIn(name).some((word) => /^tests?$/.test(word)) ||
      this.#conventions.some(({ classes }) => classes?.accepts(name))
    );
  }

  /** Saves evaluating the many modules that have nothing to do with tests. */
  #mayHoldTests(facts: ClassFacts): boolean {
    return (
      hasTestPath(this.file) ||
      /test/i.test(facts.name) ||
      functionsIn(facts.body).some(({ name }) => name.startsWith("test") || this.#isTestName(name))
    );
  }

  /** Code that is no `TestCase` needs its surroundings to show that it is a test. */
  #isTestModule(): boolean {
    if (hasTestPath(this.file) || /^(import|from) pytest\b/m.test(this.workspace.read(this.file) ?? "")) return true;
    const isTest = (it: Definition) => (isClass(it) ? this.#isTestClassName(it.name) : this.#isTestName(it.name));
    return this.#definitions.filter(isTest).length * 2 > this.#definitions.length;
  }

  #isTestFunction(facts: FunctionFacts): boolean {
    const decorators = decoratorNames(facts);
    const isMarked = decorators.some((name) => /(^|\.)mark\./.test(name));
    if (decorators.some((name) => name.endsWith("fixture")) || !(isMarked || hasOnlyTestDecorators(facts)))
      return false;
    if (isInTestFolder(this.file) && !returnsValue(facts)) return true;
    return (isMarked || facts.parameters[0]?.name === "self" || asserts(facts)) && this.#isTestModule();
  }

  #isTestClass(type: ClassValue, facts: ClassFacts): boolean {
    const name = isTestCase(type) ? facts.name.replace(MIXIN_AS_SUBJECT, "") : facts.name;
    if (name.startsWith("_") || wordsIn(name).some((word) => ABSTRACT_WORDS.test(word))) return false;
    const methods = lineageOf(type).flatMap(({ source }) => functionsIn(source?.facts.body ?? []));
    if (methods.some((it) => decoratorNames(it).some((name) => name.endsWith("abstractmethod")))) return false;
    if (isTestCase(type))
      return methods.some(({ name }) => name.startsWith("test") || name === "runTest" || this.#isTestName(name));
    const isPlain = type.mro.every((it) => it.kind === "class" || HARMLESS_BASES.test(nameOf(it) ?? ""));
    if (type.metaclass || !(hasOnlyTestDecorators(facts) || isDataclass(facts)) || !this.#isTestModule()) return false;
    const hasOwnTests = functionsIn(facts.body).some((it) => this.#isTestName(it.name) && asserts(it));
    // A library's base class may be a `TestCase`, but that does not help in a file that is never loaded.
    if (!isPlain) return !this.isLoaded && hasOwnTests && this.#isTestClassName(facts.name);
    const inheritsTests = methods.some((it) => this.#isTestName(it.name) && asserts(it));
    return this.#isTestClassName(facts.name) ? inheritsTests : this.isLoaded && hasOwnTests;
  }
}

/** Another module imports the class and builds a suite, as a page or a command that runs checks does. */
function isPutInSuite(workspace: Workspace, file: string, { name }: Definition): boolean {
  return importersOf(workspace, file).some(
    (importer) =>
      runsLoading(workspace, importer).length === 0 &&
      textMatches(workspace, importer, BUILDS_SUITE) &&
      (textMatches(workspace, importer, /\bloadTestsFromModule\(/) || workspace.read(importer)?.includes(name)),
  );
}

/** A reusable app has no settings, so its tests are run from a site that installs it, by Django's own runner too. */
function isRunFromHostSite(workspace: Workspace, file: string, { command }: ProjectRun): boolean {
  const { usesDjango, settingsModules } = pythonLayout(workspace).projectOf(file);
  const isFoundByDjango = posix.basename(file).startsWith("test") && workspace.isFile(initOf(posix.dirname(file)));
  return command.isDefault === true && usesDjango && settingsModules.length === 0 && isFoundByDjango;
}

function isRescued(workspace: Workspace, file: string, { definition, type, isNested }: Candidate): boolean {
  if (type && isSubclassed(workspace, file, definition)) return true;
  if ((!type || !isTestCase(type) || isNested) && isUsed(workspace, file, definition)) return true;
  return usesOf(workspace, definition).length > 0 || (type !== undefined && isPutInSuite(workspace, file, definition));
}

function lossIn(run: ProjectRun, file: string, { definition, type, isNested }: Candidate): Loss | undefined {
  const conventions = run.conventions(file);
  if (!conventions) return undefined;
  const refusal = isClass(definition)
    ? type && classRefusal(conventions, type, definition.name)
    : functionRefusal(conventions, definition, definition.name);
  if (refusal) return refusal;
  if (isNested) return { cause: "nestedClass" };
  return run.chosen.has(file) ? { cause: "notChosen" } : undefined;
}

function renameFor(text: string, { name }: Definition, loss: Loss): string | undefined {
  if (!("rule" in loss) || loss.rule.prefix === undefined) return undefined;
  const { prefix, accepts } = loss.rule;
  const subject = name.replace(/^test_?|^Test(?![a-z])|Test(s|Case)?$/g, "");
  const joined = loss.cause === "className" || prefix.endsWith("_") ? prefix + subject : `${prefix}_${subject}`;
  return accepts(joined) ? freeName(text, joined) : undefined;
}

/** The further a run is from the file, the less its advice is worth. */
function distance(obstacles: Obstacle[]): number {
  const weights = { fileName: 1, missingInit: 1, skippedFolder: 1, stoppedAbove: 3, outside: 4 };
  return obstacles.reduce((sum, { cause }) => sum + weights[cause], 0);
}

function wholeFile(workspace: Workspace, file: string, runs: ProjectRun[], candidates: Candidate[]): LostTest[] {
  const { directory } = pythonLayout(workspace).projectOf(file);
  if (hasRole(pathLoaders(workspace, file), "data") || mayBeGathered(workspace, file)) return [];
  const isShipped = isTestingLibrary(pathFrom(directory, file));
  const idle = (it: Candidate) => !(isShipped && it.type) && !isRescued(workspace, file, it);
  const first = candidates.find(idle);
  if (!first || usesIn(workspace, file).size > 0) return [];

  const [nearest] = runs
    .flatMap((run) => {
      const reach = run.reach(file);
      return reach.kind === "missed" && !run.onlyExcuses ? { run, ...reach } : [];
    })
    .map((miss) => ({ ...miss, distance: distance(miss.obstacles) + (lossIn(miss.run, file, first) ? 2 : 0) }))
    .sort((a, b) => a.distance - b.distance || Number(a.run.isAssumed) - Number(b.run.isAssumed));
  if (!nearest) return [];
  const { run, obstacles } = nearest;
  if (!workspace.settings.strict && isRunFromHostSite(workspace, file, run)) return [];
  const byHand = testsRunByHand(workspace, file, obstacles);
  if (byHand !== undefined && byHand !== "named") return [];
  const lost = byHand ? candidates.find((it) => idle(it) && !isUsedLocally(workspace, file, it.definition)) : first;
  const doubt = byHand ? "it runs tests of its own" : run.isAssumed ? NOBODY_RUNS : undefined;
  const loss = { cause: "file", obstacles, doubt } as const;
  return lost ? [{ definition: lost.definition, runner: run.title, loss }] : [];
}

/** `runs` are those that are meant to find the file's tests. */
export function findUncollected(workspace: Workspace, file: string, runs: ProjectRun[]): LostTest[] {
  const module = new Module(workspace, file, runs);
  const candidates = module.candidates();
  if (candidates.length === 0) return [];
  if (!module.isLoaded) return wholeFile(workspace, file, runs, candidates);

  const lost = candidates.flatMap((candidate) => {
    if (isRescued(workspace, file, candidate)) return [];
    const { definition } = candidate;
    const losses = judgedRunsLoading(workspace, file).flatMap((run) => {
      const loss = lossIn(run, file, candidate);
      return loss
        ? { definition, runner: run.title, loss, rename: renameFor(workspace.read(file) ?? "", definition, loss) }
        : [];
    });
    return losses.find(({ rename }) => rename !== undefined) ?? losses.slice(0, 1);
  });
  // A file written wholly in another runner's style is one mistake.
  const isOneMistake = usesIn(workspace, file).size === 0 && lost.every(({ rename }) => rename === undefined);
  return isOneMistake ? lost.slice(0, 1) : lost;
}
