/** Ways in which a file is run although no runner collects it. */
import { posix } from "node:path";
import { remember } from "../../../model/cache.js";
import { INTRINSIC } from "../../../model/javascript/facts.js";
import { hasRole } from "../../../model/loaders.js";
import { allStatements, dottedName, expressionsIn } from "../../../model/walk.js";
import { stemOf } from "../../../project/javascript/extensions.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { javascriptImportersOf } from "../../../project/javascript/importers.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { ancestorsOf, isInside } from "../../../project/paths.js";
import type { Workspace } from "../../../project/workspace.js";
import { takeContexts } from "../../../runners/javascript/contexts.js";
import { globMatcher, type Matcher } from "../../../runners/javascript/globs.js";
import { entryLoaders } from "../entries.js";
import { runnerLoaders } from "../loaders.js";
import { plansAround } from "./plans.js";
import { reachOf } from "./reach.js";
import { unknownRunsIn } from "./unknown-runs.js";

const COMPUTED_LOAD = /\b(require|import)\(\s*(?:[^"'`\s/)]|`[^`]*\$\{|["'][^"'\n]*["']\s*\+)|\brequire\)/;
const LISTS_FILES = /\b(readdir(Sync)?|glob(Sync|by)?|walk(Sync)?|fg)\b/;
const LOADS_FOLDER = /require\.context\(|import\.meta\.glob\w*\s*[(<]|["']require-(dir|directory|all|glob)["']/;
const STRINGS = /(["'`])[^"'`\n]*\1/g;
/** A call whose patterns, one or a list, are all written out, and whose options hold no more than plain words. */
const WRITTEN_GLOB =
  /import\.meta\.glob(?:<[^()]*>)?\(\s*(["'][^"'\n]*["']|\[(?:\s*["'][^"'\n]*["']\s*,?)+\s*\])\s*(?:,\s*\{(?![^}]*\bbase\b)[\w\s:,"']*\}\s*)?,?\s*\)/g;
/** The method of a regular expression is no such word. */
const SPEAKS_OF_TESTS =
  /(?<![a-z])([tT]est|[sS]pec)s?(?![a-z(])|[a-z](Test|Spec)|describe|mocha|jasmine|jest|vitest|karma|\bglobal(This)?\b/;
const STARTS_PROGRAMS = /\b(child_process|execa|worker_threads)["']/;

/** A command or a manifest starts it, or a runner loads it first. */
function isEntry(workspace: Workspace, file: string): boolean {
  return (
    entryLoaders(workspace, file).some(({ sign }) => sign !== "export") ||
    hasRole(runnerLoaders(workspace, file), "testSetup")
  );
}

/** A run loads it, may load it, or would but for an exclusion. */
function isInRun(workspace: Workspace, file: string): boolean {
  return (
    plansAround(workspace, file).some((plan) => typeof reachOf(workspace, plan, file) === "string") ||
    hasRole(runnerLoaders(workspace, file), "testSetup") ||
    ancestorsOf(file).some((folder) => unknownRunsIn(workspace, folder).some(({ scope }) => scope?.(file)))
  );
}

const isStarted = (workspace: Workspace, file: string) => isInRun(workspace, file) || isEntry(workspace, file);

/** Some file that is started imports it, at any depth. */
function isImported(workspace: Workspace, file: string): boolean {
  const importers = new Set(javascriptImportersOf(workspace, file));
  for (const importer of importers) {
    if (isStarted(workspace, importer)) return true;
    for (const next of javascriptImportersOf(workspace, importer)) importers.add(next);
  }
  return false;
}

interface DynamicLoader {
  folder: string;
  /** It loads whatever it finds in some folder. */
  lists: boolean;
  /** It is a program with another job, such as gathering translations, so no runner is there for what it loads. */
  hasOtherJob: boolean;
  /** The parts of the paths in its strings. */
  words: Set<string>;
  /** What it loads by patterns that can be read. */
  globs: Matcher[];
}

/** Takes the calls of `import.meta.glob` and `require.context` whose reach is known out of a file's text. */
function takeGlobs(folder: string, whole: string): { text: string; globs: Matcher[] } {
  const { text: rest, contexts } = takeContexts(folder, whole);
  const globs = contexts.map(({ matches }) => matches);
  const text = rest.replace(WRITTEN_GLOB, (call, list: string) => {
    const patterns = (list.match(STRINGS) ?? []).map((string) => string.slice(1, -1));
    const included = patterns.filter((pattern) => !pattern.startsWith("!"));
    // Any other start is an alias, or the root of a config.
    if (!included.every((pattern) => /^\.\.?\//.test(pattern))) return call;
    const wanted = included.map((pattern) => globMatcher(folder, pattern));
    // One that starts with `**` holds in any folder.
    const unwanted = patterns
      .filter((pattern) => /^!(\*\*|\.\.?\/)/.test(pattern))
      .map((pattern) => globMatcher(pattern.startsWith("!*") ? "." : folder, pattern.slice(1)));
    globs.push((file) => wanted.some((matches) => matches(file)) && !unwanted.some((matches) => matches(file)));
    return "";
  });
  return { text, globs };
}

/** A message such as "3 bad import(s)" looks like one too. */
function hasComputedLoad(workspace: Workspace, file: string): boolean {
  const { body, syntaxError } = javascriptFacts(workspace, file);
  const loads = (name = "") => name === INTRINSIC.dynamicImport || /(^|\.)(require|import)(#\d+)?$/.test(name);
  return (
    syntaxError !== undefined ||
    expressionsIn(allStatements(body)).some(
      (call) =>
        call.kind === "call" &&
        (call.args.some(({ value }) => loads(dottedName(value))) ||
          (loads(dottedName(call.callee)) && call.args[0]?.value.kind !== "constant")),
    )
  );
}

/** The started files that load or run others by a computed path, by package. */
function findDynamicLoaders(workspace: Workspace): Map<string, DynamicLoader[]> {
  const layout = javascriptLayout(workspace);
  const loaders = new Map<string, DynamicLoader[]>();
  for (const file of layout.files) {
    const folder = posix.dirname(file);
    const { text, globs } = takeGlobs(folder, workspace.read(file) ?? "");
    const isComputed = COMPUTED_LOAD.test(text) && hasComputedLoad(workspace, file);
    const lists = LOADS_FOLDER.test(text) || (isComputed && LISTS_FILES.test(text));
    const usesStrings = lists || isComputed || STARTS_PROGRAMS.test(text);
    if (!(usesStrings || globs.length > 0) || !isStarted(workspace, file)) continue;
    const strings = text.replace(/\b(from\s*|require\()(["']).*?\2\)?(?!\s*\+)/g, "").match(STRINGS) ?? [];
    const words = new Set(usesStrings ? strings.flatMap((string) => string.slice(1, -1).split(/[/\s]/)) : []);
    const hasOtherJob =
      globs.length === 0 &&
      ![SPEAKS_OF_TESTS, LOADS_FOLDER, STARTS_PROGRAMS].some((sign) => sign.test(`${file} ${text}`)) &&
      !isInRun(workspace, file) &&
      !isImported(workspace, file);
    remember(loaders, layout.packageOf(file).directory, () => []).push({ folder, lists, hasOtherJob, words, globs });
  }
  return loaders;
}

function mayLoad({ folder, lists, words, globs }: DynamicLoader, file: string, home: string): boolean {
  if (globs.some((matches) => matches(file))) return true;
  const name = posix.basename(file);
  if (words.has(name) || (isInside(folder, file) && words.has(stemOf(name)))) return true;
  const folders = posix.relative(`/${home}`, `/${file}`).split("/").slice(0, -1);
  return lists && (isInside(folder, file) || folders.some((part) => words.has(part)));
}

/** `needsRunner`: its tests cannot run in a plain program. */
export function runsIndirectly(workspace: Workspace, file: string, needsRunner = false): boolean {
  if (isEntry(workspace, file)) return true;
  const home = javascriptLayout(workspace).packageOf(file).directory;
  const loaders = (workspace.get(findDynamicLoaders).get(home) ?? []).filter(
    ({ hasOtherJob }) => !(needsRunner && hasOtherJob),
  );
  return isImported(workspace, file) || loaders.some((loader) => mayLoad(loader, file, home));
}
