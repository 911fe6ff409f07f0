/** Tests that a runner calls, and whose bodies never start: the call only makes a coroutine or a generator. */
import type { ClassFacts, FunctionFacts } from "../../../model/facts.js";
import { nameOf, type ClassValue } from "../../../model/values.js";
import { ancestorsOf, pathIn } from "../../../project/paths.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { usesIn, usesOf, type Use } from "../../../loading/python/test-runs/collection.js";
import {
  definitionsIn,
  functionsIn,
  hasOnlyTestDecorators,
  isClass,
  isSkipped,
  isTestCase,
  lineageOf,
  ownerOf,
  ownMember,
  sourcesOf,
} from "../../../loading/python/test-runs/definitions.js";
import { isUsedLocally } from "../../shared/python/references.js";
import { familyOf } from "./callers.js";
import type { LostTest } from "./lost.js";

const PLAIN_BASES = /^(unittest\.TestCase|builtins\.object|typing\.Generic|abc\.ABC)$/;
/** These run a coroutine to its end, and still do nothing with a generator. */
const AWAITING_BASES = /^(unittest\.IsolatedAsyncioTestCase|django\.test\.\w*TestCase)$/;
const CALLS_TESTS = ["run", "__call__", "_callTestMethod", "__getattribute__", "__init_subclass__", "__new__"];
/** Code that looks for such tests in order to drive them. */
const DRIVES_TESTS = /\b(is(coroutine|generator|awaitable)\w*|_testMethodName|pytest_runtest_(call|protocol))\b/;

function dropsResult(workspace: Workspace, type: ClassValue, test: FunctionFacts): boolean {
  const isInert = (name = "") => PLAIN_BASES.test(name) || (test.isGenerator && AWAITING_BASES.test(name));
  if (!isTestCase(type) || type.metaclass || !type.mro.every((it) => it.kind === "class" || isInert(nameOf(it))))
    return false;
  // A base that is one of several classes may be the one that awaits.
  if (lineageOf(type).some(({ bases }) => bases.some(({ kind }) => kind === "union"))) return false;
  if (CALLS_TESTS.some((name) => ownerOf(type, name))) return false;
  if (!sourcesOf(type).every(({ facts }) => hasOnlyTestDecorators(facts) && !isSkipped(facts))) return false;
  const around = ancestorsOf(type.source?.file ?? ".").flatMap((folder) =>
    ["conftest.py", "__init__.py"].map((name) => pathIn(folder, name)),
  );
  return ![...familyOf(workspace, type), ...around].some((file) => textMatches(workspace, file, DRIVES_TESTS));
}

function firstUnstarted(workspace: Workspace, file: string, owner: ClassFacts): LostTest[] {
  const isDropped = (test: FunctionFacts, { run, type, methods }: Use) =>
    type !== undefined &&
    methods?.accepts(test.name) === true &&
    !(test.isGenerator && run.runner === "nose2") &&
    lineageOf(type).find((it) => ownMember(it, test.name))?.source?.facts === owner &&
    dropsResult(workspace, type, test);

  for (const test of functionsIn(owner.body)) {
    if (!(test.isAsync || test.isGenerator) || !hasOnlyTestDecorators(test) || isSkipped(test)) continue;
    const ownUses = usesIn(workspace, file).get(owner);
    if (ownUses ? !ownUses.every((use) => isDropped(test, use)) : !test.name.startsWith("test")) continue;
    const uses = usesOf(workspace, owner);
    const [use] = uses;
    if (!use || !uses.every((it) => isDropped(test, it)) || isUsedLocally(workspace, file, test)) continue;
    return [
      { definition: test, runner: use.run.title, loss: { cause: test.isGenerator ? "generator" : "notAwaited" } },
    ];
  }
  return [];
}

/** One for each class, since one change of its base cures them all. */
export function findUnstarted(workspace: Workspace, file: string): LostTest[] {
  if (!/\b(async|yield)\b/.test(workspace.read(file) ?? "")) return [];
  const classes = definitionsIn(pythonFacts(workspace, file).body).filter(isClass);
  return classes.flatMap((owner) => firstUnstarted(workspace, file, owner));
}
