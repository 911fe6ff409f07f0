/** Methods and functions among collected tests that lack the prefix, and that nothing calls. */
import type { ClassFacts, FunctionFacts } from "../../../model/facts.js";
import { freeName, wordsIn } from "../../../model/names.js";
import type { ClassValue, Value } from "../../../model/values.js";
import { dottedName, statementsInScope } from "../../../model/walk.js";
import { pythonFacts } from "../../../project/python/facts.js";
import type { Workspace } from "../../../project/workspace.js";
import type { NameRule } from "../../../runners/python/run.js";
import { hasUnknownAncestor } from "../../../evaluator/python/classes.js";
import { hasFixedName } from "../../../loading/python/names.js";
import { usesIn, usesOf, type Use } from "../../../loading/python/test-runs/collection.js";
import {
  asserts,
  classesIn,
  decoratorNames,
  definitionsIn,
  dunderTest,
  functionsIn,
  globalsOf,
  hasOnlyTestDecorators,
  isClass,
  isSkipped,
  isTestCase,
  ownMember,
  returnsValue,
} from "../../../loading/python/test-runs/definitions.js";
import { runsLoading } from "../../../loading/python/test-runs/runs.js";
import { isSubclassed } from "../../shared/python/references.js";
import { mayBeCalled } from "./callers.js";
import { isFixtureFor } from "./fixture-names.js";
import type { LostTest } from "./lost.js";

/** One slip of the fingers away from `test`, leaving out real words such as `text` and `rest`. */
const MISSPELT =
  /^(tst|tes|tet|est|tets|tset|etst|teest|ttest|tesst|tesr|tesy|trst|twst|tedt|teat|tsst|tast|yest|tetst|tsest|Test|TEST)(?:_|(?=[A-Z]))/;
/** Names by which people switch a test off. */
const SWITCHED_OFF =
  /^_*(_test|x+_?test|(no|not|non|dont|do_not|off|skip|skipped|disabled?|ignored?|todo|broken|fixme|old|manual|pending|wip)_?test|(skip|disabled|todo|manual)_)/i;
/** Something was put before the prefix, most likely to the same end. */
const PREFIXED_TEST = /_test_/;
const HOOKS =
  /^(set_?up|tear_?down|async(SetUp|TearDown)|pytest_|(run|runTest|debug|id|main|load_tests|suite|shortDescription|skipTest|subTest|fail\w*)$)/i;
const CHECKING_VERBS =
  /^(assert\w*|check|verify|validate|expect|ensure|confirm|compare|helper|util|common|generic|base)$/;
/** These start the names of real tests too, but those are longer. */
const DOING_VERBS =
  /^(get|set|post|put|make|create|build|add|do|run|log(in|out)?|sign|load|prepare|init|call|send|submit|fetch|render|wait|open|mock|fake|clean|reset|delete|remove|update)$/;

type Suspicion = "misspelt" | "uncalled" | "parametrized" | "functionName";

/** Where a function stands. `isFixture` is absent where the runner gives a test no arguments. */
interface Place {
  isMethod: boolean;
  isFixture?: (name: string) => boolean;
}

/** It takes an argument that only a caller could give. */
function needsCaller(facts: FunctionFacts, { isMethod, isFixture }: Place): boolean {
  const patches = decoratorNames(facts).filter((name) => /(^|\.)patch(\.object)?$/.test(name)).length;
  const given = facts.parameters
    .filter(({ role }) => role === "positional" || role === "keywordOnly")
    .slice(patches + Number(isMethod));
  if (given.length === 0) return false;
  // A helper is often handed the test's fixtures, and checks a step on its way to something else.
  const endsWithCheck = asserts({ ...facts, body: facts.body.slice(-1) });
  const readsAsTest = endsWithCheck && wordsIn(facts.name).length > 1 && !PREFIXED_TEST.test(facts.name);
  return !readsAsTest || given.some((it) => it.default !== undefined || !isFixture?.(it.name));
}

function isNamedAsHelper(name: string): boolean {
  const words = wordsIn(name);
  const [first = ""] = words;
  return CHECKING_VERBS.test(first) || words.includes("helper") || (DOING_VERBS.test(first) && words.length <= 3);
}

function looksLikeHelper(facts: FunctionFacts, place: Place): boolean {
  if (returnsValue(facts) || needsCaller(facts, place)) return true;
  return statementsInScope(facts.body).some(
    (it) =>
      it.kind === "assign" && it.targets.some((target) => /^self\.(?!maxDiff)\w+$/.test(dottedName(target) ?? "")),
  );
}

/** A mark that gives it cases does nothing for any function but a test. */
function isParametrized(facts: FunctionFacts): boolean {
  const hasCases = decoratorNames(facts).some((name) => /(^|\.)mark\.parametrize$/.test(name));
  return hasCases && !isSkipped(facts) && !returnsValue(facts) && !PREFIXED_TEST.test(facts.name);
}

function suspicionOf(facts: FunctionFacts, place: Place): Suspicion | undefined {
  const { name } = facts;
  if (SWITCHED_OFF.test(name) || HOOKS.test(name) || !hasOnlyTestDecorators(facts)) return undefined;
  if (name.startsWith("test")) return place.isMethod ? "functionName" : undefined;
  if (MISSPELT.test(name)) return "misspelt";
  if (!name.startsWith("_") && !isNamedAsHelper(name) && asserts(facts) && !looksLikeHelper(facts, place))
    return "uncalled";
  return place.isFixture && isParametrized(facts) ? "parametrized" : undefined;
}

/** An unused method of a base class is a spare helper, and a library's class may call any method. */
function isOrdinaryTestClass(
  workspace: Workspace,
  file: string,
  type: ClassValue,
  facts: ClassFacts,
  rule: NameRule,
): boolean {
  if (hasUnknownAncestor(type) || type.metaclass || !hasOnlyTestDecorators(facts)) return false;
  if (!usesIn(workspace, file).has(facts) || wordsIn(facts.name).some((word) => /^(base|mixin|abstract)$/.test(word)))
    return false;
  if (functionsIn(facts.body).some(({ name }) => rule.accepts(name))) return true;
  return !file.endsWith("__init__.py") && !isSubclassed(workspace, file, facts);
}

function lostAs(text: string, facts: FunctionFacts, cause: Suspicion, { run }: Use, rule: NameRule): LostTest {
  const subject = facts.name.replace(MISSPELT, "").replace(/^_+|^test_?|_test$/g, "");
  const separator = rule.prefix?.endsWith("_") || /^[A-Z]/.test(subject) ? "" : "_";
  return {
    definition: facts,
    runner: run.title,
    loss: cause === "functionName" ? { cause, rule } : { cause, setting: rule.setting },
    rename: rule.prefix === undefined ? undefined : freeName(text, rule.prefix + separator + subject),
  };
}

export function findMisnamed(workspace: Workspace, file: string): LostTest[] {
  const text = workspace.read(file) ?? "";
  const namespace = () => globalsOf(workspace, file);
  const runs = runsLoading(workspace, file);

  const isFixture = runs.some(({ runner }) => runner === "pytest")
    ? (name: string) => isFixtureFor(workspace, file, name)
    : undefined;

  const inClass = (facts: ClassFacts, value: () => Value | undefined): LostTest[] => {
    const typeOf = () => classesIn(value()).find(({ source }) => source?.facts === facts);
    return definitionsIn(facts.body).flatMap((member) => {
      if (isClass(member))
        return inClass(member, () => [typeOf()].map((type) => type && ownMember(type, member.name))[0]);
      const isCollected = (uses: Use[]) => uses.some(({ methods }) => !methods || methods.accepts(member.name));
      const ownUses = usesIn(workspace, file).get(facts);
      if (ownUses ? isCollected(ownUses) : !MISSPELT.test(member.name)) return [];
      const cause = suspicionOf(member, { isMethod: true, isFixture: isTestCase(typeOf()) ? undefined : isFixture });
      const type = cause && typeOf();
      if (!type || dunderTest(ownMember(type, member.name)) !== undefined || mayBeCalled(workspace, file, member, type))
        return [];
      const uses = usesOf(workspace, facts);
      const [use] = uses;
      if (!use?.methods || isCollected(uses)) return [];
      if (
        (cause === "uncalled" || cause === "parametrized") &&
        !isOrdinaryTestClass(workspace, file, type, facts, use.methods)
      )
        return [];
      return cause === "functionName" && !asserts(member) ? [] : lostAs(text, member, cause, use, use.methods);
    });
  };

  const inModule = (facts: FunctionFacts): LostTest[] => {
    const run = runs.find((it) => it.conventions(file)?.functions && it.reach(file).kind === "collected");
    const rule = run?.conventions(file)?.functions;
    const cause = rule && !usesIn(workspace, file).has(facts) && suspicionOf(facts, { isMethod: false, isFixture });
    if (!run || !rule || !cause || hasFixedName(file)) return [];
    if (cause === "uncalled" && usesIn(workspace, file).size === 0) return [];
    if (dunderTest(namespace().get(facts.name)) !== undefined || mayBeCalled(workspace, file, facts, undefined))
      return [];
    return [lostAs(text, facts, cause, { run }, rule)];
  };

  return definitionsIn(pythonFacts(workspace, file).body).flatMap((it) =>
    isClass(it) ? inClass(it, () => namespace().get(it.name)) : inModule(it),
  );
}
