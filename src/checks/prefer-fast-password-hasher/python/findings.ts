/** Tests that hash passwords with a hasher that is slow on purpose. The one cause is in their settings. */
import { itemsOf } from "../../../model/collections.js";
import type { Finding, Step, Suggestion } from "../../../model/finding.js";
import { stringOf } from "../../../model/values.js";
import { statementsInScope } from "../../../model/walk.js";
import { describeLocation } from "../../../project/positions.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { pythonLayout, type PythonProject } from "../../../project/python/layout.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { DEFAULT_HASHER, FAST_HASHER, slowHasherName } from "../../../libraries/python/django/hashers.js";
import {
  isPreparedForRun,
  readSetting,
  settingsOfTests,
  type SettingsOfTests,
} from "../../../loading/python/django/settings-of-tests.js";
import { asksAboutTests, settingsChain, sourceOfSetting } from "../../../loading/python/django/settings-source.js";
import { requestsFixture } from "../../../loading/python/test-execution/plan.js";
import { searchTests } from "../../../loading/python/test-execution/search.js";
import { planAnyTest, stepAt, watchTest } from "../../../loading/python/test-execution/watching.js";
import { PythonFile } from "../../shared/python/file.js";
import { appendSetting, placeOfSetting } from "../../shared/python/settings-edits.js";
import { HashingRun } from "./hashing-run.js";

export type HasherMessage = "slowHasher" | "useFastHasher";

const SETTING = "PASSWORD_HASHERS";
const SIGN_OF_HASHING = /\b(create_(super)?user|(set|make)_password|admin_(client|user))\b|\.login\(|\bPassword\(/;
const CHOOSES_HASHER = /PASSWORD_HASHERS|PasswordHasher\b/;

/** It takes settings from a package, or from files in a way that is not followed. An optional import is a developer's own. */
function hasUnseenSettings(workspace: Workspace, file: string): boolean {
  const { body } = pythonFacts(workspace, file);
  const isUnseen = body.some(
    (it) =>
      it.kind === "importFrom" &&
      it.names[0]?.name === "*" &&
      !pythonLayout(workspace).imported(file, it.level, it.module),
  );
  const hasClasses = statementsInScope(body).some(({ kind }) => kind === "class");
  return (
    isUnseen ||
    textMatches(workspace, file, hasClasses ? /\bconfigurations\b|\bsplit_settings\b/ : /\bsplit_settings\b/)
  );
}

function slowHasherUnder(workspace: Workspace, settings: string): string | undefined {
  const chain = settingsChain(workspace, settings);
  const source = sourceOfSetting(workspace, chain, SETTING);
  if (asksAboutTests(source) || chain.some((file) => hasUnseenSettings(workspace, file))) return undefined;
  if (!readSetting(workspace, settings, "INSTALLED_APPS", (_, apps) => apps)) return undefined;
  const first = readSetting(workspace, settings, SETTING, (machine, hashers) => {
    if (hashers) return machine.contentsOf(hashers)?.exact ? stringOf(itemsOf(machine, hashers)[0]) : undefined;
    return chain.some((file) => textMatches(workspace, file, /^[^#\n]*PASSWORD_HASHERS/m)) ? undefined : DEFAULT_HASHER;
  });
  return slowHasherName(first ?? "");
}

function findHashing(workspace: Workspace, project: PythonProject): Step[] | undefined {
  return searchTests(workspace, project, SIGN_OF_HASHING, (suite, test) => {
    if (test.classes.some((type) => suite.machine.hasUnknownAncestor(type))) return undefined;
    // pytest-django gives its administrator a password.
    const hasAdmin = requestsFixture(planAnyTest(suite, test), (name) => /^admin_(client|user)$/.test(name));
    return hasAdmin ? [stepAt(test)] : watchTest(suite, test, HashingRun, "allCode").hashing;
  });
}

/** A served process may have imported pytest too, and must never get the weak hasher for that. */
function fastHasherSuggestion(file: PythonFile, { application, runs }: SettingsOfTests): Suggestion<HasherMessage>[] {
  const isForTests = !application.includes(file.path);
  if (!isForTests && !runs.every(({ runner }) => runner === "django")) return [];
  const edits = appendSetting(file, `${SETTING} = ["${FAST_HASHER}"]`, isForTests ? [] : ["django"]);
  return [{ messageId: "useFastHasher", edits }];
}

export function findSlowHashers(workspace: Workspace, path: string): Finding<HasherMessage>[] {
  if (!/\bINSTALLED_APPS\b|\bimport \*/.test(workspace.read(path) ?? "")) return [];
  const file = new PythonFile(workspace, path);
  const { project } = file;
  const tests = workspace.getFor(settingsOfTests, project);
  if (tests?.used[0] !== path) return [];
  const [hasher, ...others] = tests.possible.map((settings) => slowHasherUnder(workspace, settings));
  if (hasher === undefined || others.includes(undefined) || isPreparedForRun(workspace, project, CHOOSES_HASHER))
    return [];
  const trace = findHashing(workspace, project);
  const last = trace?.at(-1);
  if (!last) return [];
  const data = { hasher, place: describeLocation(workspace, last) };
  const span = placeOfSetting(file, SETTING, "AUTH_PASSWORD_VALIDATORS", "INSTALLED_APPS");
  return [{ messageId: "slowHasher", data, span, trace, suggestions: fastHasherSuggestion(file, tests) }];
}
