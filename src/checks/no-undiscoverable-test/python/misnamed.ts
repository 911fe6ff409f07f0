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
  lineageOf,
  ownMember,
  returnsValue,
} from "../../../loading/python/test-runs/definitions.js";
import { runsLoading } from "../../../loading/python/test-runs/runs.js";
import { filesMentioning, isSubclassed, isUsed, isUsedLocally, referencesIn } from "../../shared/python/references.js";
import type { LostTest } from "./lost.js";

/** One slip of the fingers away from `test`, leaving out real words such as `text` and `rest`. */
const MISSPELT =
  /^(tst|tes|tet|est|tets|tset|etst|teest|ttest|tesst|tesr|tesy|trst|twst|tedt|teat|tsst|tast|yest|tetst|tsest|Test|TEST)(?:_|(?=[A-Z]))/;
/** Names by which people switch a test off. */
const SWITCHED_OFF =
  /^(_|x+_?test|(no|not|non|dont|do_not|off|skip|skipped|disabled?|ignored?|todo|broken|fixme|old|manual|pending|wip)_?test|(skip|disabled|todo|manual)_)/i;
const HOOKS =
  /^(set_?up|tear_?down|async(SetUp|TearDown)|pytest_|(run|runTest|debug|id|main|load_tests|suite|shortDescription|skipTest|subTest|fail\w*)$)/i;
const CHECKING_VERBS =
  /^(assert\w*|check|verify|validate|expect|ensure|confirm|compare|helper|util|common|generic|base)$/;
/** These start the names of real tests too, but those are longer. */
const DOING_VERBS =
  /^(get|set|post|put|make|create|build|add|do|run|log(in|out)?|sign|load|prepare|init|call|send|submit|fetch|render|wait|open|mock|fake|clean|reset|delete|remove|update)$/;

type Suspicion = "misspelt" | "uncalled" | "functionName";

function requiredParameters(facts: FunctionFacts): number {
  const patches = decoratorNames(facts).filter((name) => /(^|\.)patch(\.object)?$/.test(name)).length;
  return facts.parameters.filter(({ role }) => role === "positional" || role === "keywordOnly").length - patches;
}

function looksLikeHelper(facts: FunctionFacts, isMethod: boolean): boolean {
  const words = wordsIn(facts.name);
  const [first = ""] = words;
  if (CHECKING_VERBS.test(first) || words.includes("helper") || (DOING_VERBS.test(first) && words.length <= 3))
    return true;
  if (returnsValue(facts) || requiredParameters(facts) > (isMethod ? 1 : 0)) return true;
  return statementsInScope(facts.body).some(
    (it) =>
      it.kind === "assign" && it.targets.some((target) => /^self\.(?!maxDiff)\w+$/.test(dottedName(target) ?? "")),
  );
}

function suspicionOf(facts: FunctionFacts, isMethod: boolean): Suspicion | undefined {
  const { name } = facts;
  if (SWITCHED_OFF.test(name) || HOOKS.test(name) || !hasOnlyTestDecorators(facts)) return undefined;
  if (name.startsWith("test")) return isMethod ? "functionName" : undefined;
  if (MISSPELT.test(name)) return "misspelt";
  return asserts(facts) && !looksLikeHelper(facts, isMethod) ? "uncalled" : undefined;
}

/** The files whose code may run with an instance of the class as `self`. */
function familyOf(workspace: Workspace, type: ClassValue): string[] {
  const related = filesMentioning(workspace, type.name).filter((file) =>
    referencesIn(workspace, file).bases.has(type.name),
  );
  return [...lineageOf(type).flatMap(({ source }) => source?.file ?? []), ...related];
}

function mayBeCalled(workspace: Workspace, file: string, facts: FunctionFacts, type: ClassValue | undefined): boolean {
  const { name } = facts;
  const family = type ? familyOf(workspace, type) : [file];
  if (family.some((it) => referencesIn(workspace, it).computedPrefixes.some((prefix) => name.startsWith(prefix))))
    return true;
  if (!type)
    return (
      isUsed(workspace, file, facts) ||
      filesMentioning(workspace, name).some((it) => referencesIn(workspace, it).imports.has(name))
    );
  if (isUsedLocally(workspace, file, facts) || lineageOf(type).some((it) => it !== type && ownMember(it, name)))
    return true;
  // The code under test often has a namesake of a test, and cannot call it.
  const callers = filesMentioning(workspace, name).filter(
    (it) => it !== file && (family.includes(it) || /test/i.test(it)),
  );
  return callers.some((it) => referencesIn(workspace, it).members.has(name));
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
  const subject = facts.name.replace(MISSPELT, "").replace(/^test_?|_test$/g, "");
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

  const inClass = (facts: ClassFacts, value: () => Value | undefined): LostTest[] => {
    const typeOf = () => classesIn(value()).find(({ source }) => source?.facts === facts);
    return definitionsIn(facts.body).flatMap((member) => {
      if (isClass(member))
        return inClass(member, () => [typeOf()].map((type) => type && ownMember(type, member.name))[0]);
      const isCollected = (uses: Use[]) => uses.some(({ methods }) => !methods || methods.accepts(member.name));
      const ownUses = usesIn(workspace, file).get(facts);
      if (ownUses ? isCollected(ownUses) : !MISSPELT.test(member.name)) return [];
      const cause = suspicionOf(member, true);
      const type = cause && typeOf();
      if (!type || dunderTest(ownMember(type, member.name)) !== undefined || mayBeCalled(workspace, file, member, type))
        return [];
      const uses = usesOf(workspace, facts);
      const [use] = uses;
      if (!use?.methods || isCollected(uses)) return [];
      if (cause === "uncalled" && !isOrdinaryTestClass(workspace, file, type, facts, use.methods)) return [];
      return cause === "functionName" && !asserts(member) ? [] : lostAs(text, member, cause, use, use.methods);
    });
  };

  const inModule = (facts: FunctionFacts): LostTest[] => {
    const run = runs.find((it) => it.conventions(file)?.functions && it.reach(file).kind === "collected");
    const rule = run?.conventions(file)?.functions;
    const cause = rule && !usesIn(workspace, file).has(facts) && suspicionOf(facts, false);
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
