/** Async tests that pytest collects, and that no plugin is asked to run. */
import type { FunctionFacts } from "../../../model/facts.js";
import { pythonFacts } from "../../../project/python/facts.js";
import type { Workspace } from "../../../project/workspace.js";
import { needsAsyncioMark } from "../../../runners/python/pytest/asyncio.js";
import { usesIn } from "../../../loading/python/test-runs/collection.js";
import {
  definitionsIn,
  functionsIn,
  hasOnlyTestDecorators,
  isClass,
  type Definition,
} from "../../../loading/python/test-runs/definitions.js";
import { runsShownToCollect } from "../../../loading/python/test-runs/witnesses.js";
import { isUsed, isUsedLocally } from "../../shared/python/references.js";
import type { LostTest } from "./lost.js";

const DECIDES_ITS_FATE = /asyncio|anyio|trio|gen_test|skip|xfail|\bmarks\b/;

/** The first in the file, since one setting cures them all. */
export function findUnmarked(workspace: Workspace, file: string): LostTest[] {
  const text = workspace.read(file) ?? "";
  if (!text.includes("async def test") || !needsAsyncioMark(workspace, file)) return [];
  const run = runsShownToCollect(workspace, file).find(({ runner }) => runner === "pytest");
  const rule = run?.conventions(file)?.functions;
  if (!run || !rule) return [];

  const isBare = (it: Definition) =>
    hasOnlyTestDecorators(it) && !it.decorators.some(({ start, end }) => DECIDES_ITS_FATE.test(text.slice(start, end)));
  const isIdle = (it: FunctionFacts) => it.isAsync && !it.isGenerator && rule.accepts(it.name) && isBare(it);
  const [first] = definitionsIn(pythonFacts(workspace, file).body).flatMap((it) => {
    if (!usesIn(workspace, file).has(it) || !isBare(it)) return [];
    if (!isClass(it)) return isIdle(it) && !isUsed(workspace, file, it) ? it : [];
    const idle = functionsIn(it.body).filter((method) => isIdle(method) && !isUsedLocally(workspace, file, method));
    // A base may bring the mark, and whatever else uses the class may call its tests.
    return idle.length > 0 && it.bases.length === 0 && !isUsed(workspace, file, it) ? idle : [];
  });
  return first ? [{ definition: first, runner: run.title, loss: { cause: "unmarked" } }] : [];
}
