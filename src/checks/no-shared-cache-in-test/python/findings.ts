/** Tests that clear, or write to, the cache that the application uses. The one cause is in the settings. */
import type { Finding, Step, Suggestion } from "../../../model/finding.js";
import { describeLocation } from "../../../project/positions.js";
import type { PythonProject } from "../../../project/python/layout.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { LOCAL_MEMORY_BACKEND, NEEDS_REDIS } from "../../../libraries/python/django/cache-backends.js";
import { settingsOfTests, type SettingsOfTests } from "../../../loading/python/django/settings-of-tests.js";
import { settingsChain } from "../../../loading/python/django/settings-source.js";
import { searchTests } from "../../../loading/python/test-execution/search.js";
import { titleOf, watchTest } from "../../../loading/python/test-execution/watching.js";
import { PythonFile } from "../../shared/python/file.js";
import { appendSetting, placeOfSetting } from "../../shared/python/settings-edits.js";
import { CacheRun, SIGN_OF_CHANGING, SIGN_OF_CLEARING } from "./cache-run.js";
import { sharedCaches, type SharedCache } from "./shared-caches.js";

export type CacheMessage = "clears" | "writes" | "useLocalMemory";

interface Harm {
  messageId: "clears" | "writes";
  test: string;
  kind: string;
  trace: Step[];
}

const ASSIGNS_CACHES = /^\s*CACHES\s*[:=]/m;

function findHarm(workspace: Workspace, project: PythonProject, caches: SharedCache[]): Harm | undefined {
  const search = (sign: RegExp, mustClear: boolean) =>
    searchTests(workspace, project, sign, (suite, test): Harm | undefined => {
      // An unknown base may replace the caches.
      if (test.classes.some((type) => suite.machine.hasUnknownAncestor(type))) return undefined;
      for (const { alias, clears, trace } of watchTest(suite, test, CacheRun, mustClear ? "testCode" : "allCode")
        .changes) {
        const cache = caches.find((it) => it.alias === alias);
        if (cache && (clears || (!mustClear && !cache.hasOwnKeys)))
          return { messageId: clears ? "clears" : "writes", test: titleOf(test), kind: cache.kind, trace };
      }
      return undefined;
    });
  return search(SIGN_OF_CLEARING, true) ?? search(SIGN_OF_CHANGING, false);
}

function localMemorySuggestion(
  file: PythonFile,
  tests: SettingsOfTests,
  isForTests: boolean,
): Suggestion<CacheMessage>[] {
  if (file.project.files.some((each) => textMatches(file.workspace, each, NEEDS_REDIS))) return [];
  const runners = (["django", "pytest"] as const).filter((name) => tests.runs.some(({ runner }) => runner === name));
  if (!isForTests && runners.length === 0) return [];
  const assignment = `CACHES = {alias: {"BACKEND": "${LOCAL_MEMORY_BACKEND}", "LOCATION": alias} for alias in CACHES}`;
  return [{ messageId: "useLocalMemory", edits: appendSetting(file, assignment, isForTests ? [] : runners) }];
}

export function findSharedCaches(workspace: Workspace, path: string): Finding<CacheMessage>[] {
  const text = workspace.read(path) ?? "";
  if (!text.includes("import *") && !(text.includes("CACHES") && ASSIGNS_CACHES.test(text))) return [];
  const file = new PythonFile(workspace, path);
  const { project } = file;
  const tests = workspace.getFor(settingsOfTests, project);
  const settings = tests?.used[0];
  if (!tests || settings === undefined) return [];
  const isForTests = !tests.application.includes(settings);
  const assigning = settingsChain(workspace, settings).find((each) => textMatches(workspace, each, ASSIGNS_CACHES));
  if (assigning === undefined || path !== (isForTests ? settings : assigning)) return [];

  const caches = sharedCaches(workspace, project, tests);
  const harm = caches.length > 0 ? findHarm(workspace, project, caches) : undefined;
  const last = harm?.trace.at(-1);
  if (!harm || !last) return [];
  const { messageId, test, kind, trace } = harm;
  const data = { test, kind, place: describeLocation(workspace, last) };
  const suggestions = localMemorySuggestion(file, tests, isForTests);
  return [{ messageId, data, span: placeOfSetting(file, "CACHES"), trace, suggestions }];
}
