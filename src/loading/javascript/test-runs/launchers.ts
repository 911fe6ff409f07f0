/** What a program of the project's own, such as a gulpfile or `scripts/test.js`, could hand to a test runner. */
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { reachable } from "../../../model/graph.js";
import { locate } from "../../../project/commands/command.js";
import { hasPathsBelow, pathsBelow } from "../../../project/file-search.js";
import { compiledName, isJavaScript } from "../../../project/javascript/extensions.js";
import { fileLoadedBy, importSitesIn } from "../../../project/javascript/importers.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { isInside, pathIn } from "../../../project/paths.js";
import type { Workspace } from "../../../project/workspace.js";
import { compileGlob, type Matcher } from "../../../runners/javascript/globs.js";
import { JAVASCRIPT_RUNNERS } from "../../../runners/javascript/index.js";
import { hasTestSuffix } from "../names.js";
import { plansOfConfigs } from "./plans.js";

const STRING = /(["'`])((?:(?!\1)[^\\\n]|\\.)*)\1/g;
/** Jest and Vitest take paths only as filters, so that nothing but these can widen what their configs collect. */
const WIDENS_CONFIG =
  /\b(test-?[Mm]atch|test-?[Rr]egex|roots|root-?[Dd]ir|projects|runCLI|startVitest|createVitest|writeFile(Sync)?)\b|--(dir|root|config|workspace)\b|["'`\s]-[cr]["'`\s]/;
const CHANGES_FOLDER = /\b(cwd|chdir|cd|workspaces?)\b|--(filter|prefix|recursive)\b/;
const TAKES_ANY_FILE = /mocha|jasmine|karma|\b(ava|tape?|bun|deno|node:test)\b|--test\b/i;
/** The tasks or their paths are somewhere that no import shows. */
const LOADS_UNSEEN =
  /\b(require-?[Dd]ir|require-all|load-grunt-config|loadTasks|gulp-hub|readYAML|readdir(Sync)?)\b|\breadJSON\((?!["']package\.json)|\brequire\((?!["'][^"']*["']\))/;
const RUNS_CODE =
  /child_process|worker_threads|\b(vm|module|node:test)["']|\b(eval|Bun|Deno)\b|\b(import|require)\s*\((?!["'][^"']*["']\))|\brequire\s*[),]|\$`/;
const ONLY_READS = /^(\.|(fs-extra|glob|fast-glob|globby|tinyglobby|chalk|picocolors|js-yaml|yaml)$)/;

interface Program {
  /** The folder of its package. */
  home: string;
  /** Its own text, and that of the files that it imports. */
  text: string;
  specifiers: string[];
}

export function programAt(workspace: Workspace, file: string): Program {
  const imported = (each: string) =>
    isJavaScript(each) ? importSitesIn(workspace, each).flatMap((site) => fileLoadedBy(workspace, site) ?? []) : [];
  const files = [...reachable([file], imported)];
  const home = javascriptLayout(workspace).packageOf(file).directory;
  const specifiers = files
    .filter(isJavaScript)
    .flatMap((each) => importSitesIn(workspace, each).map(({ specifier }) => specifier));
  return { home, specifiers, text: files.map((each) => workspace.read(each) ?? "").join("\n") };
}

/** A script that checks links or locales lists files too, and has no means to run one. */
export function runsNoFiles({ text, specifiers }: Program): boolean {
  return !RUNS_CODE.test(text) && specifiers.every((name) => isBuiltin(name) || ONLY_READS.test(name));
}

/** What a runner collects in a package, and in those below if `mayMove`, by its defaults or by any of its configs. */
export function configuredScope(workspace: Workspace, name: string, home: string, mayMove: boolean): Matcher {
  const runner = JAVASCRIPT_RUNNERS.find((each) => each.name === name);
  const homes = javascriptLayout(workspace)
    .packages.map(({ directory }) => directory)
    .filter((directory) => mayMove && isInside(home, directory));
  let reaches: ((path: string) => unknown)[] | undefined;
  return (path) => {
    reaches ??= (runner ? plansOfConfigs(workspace, runner, [home, ...homes]) : []).map((it) => it.collector.reach);
    return reaches.some((reach) => typeof reach(path) === "string");
  };
}

/** For a program that starts Jest or Vitest and leaves their configs as they are. */
export function scopeOfStarter(workspace: Workspace, { home, text }: Program): Matcher | undefined {
  const names = ["jest", "vitest"].filter((name) => text.includes(name));
  if (names.length === 0 || WIDENS_CONFIG.test(text) || TAKES_ANY_FILE.test(text)) return undefined;
  const mayMove = CHANGES_FOLDER.test(text);
  const scopes = names.map((name) => configuredScope(workspace, name, home, mayMove));
  return (path) => scopes.some((scope) => scope(path));
}

/** A word may be only the end of a path, so it holds below any folder. */
function matcherOf(workspace: Workspace, home: string, word: string): Matcher {
  const tail = word.replace(/^.*(\}|%>)/, "*").replace(/^(\.{0,2}\/)+|\/$/g, "");
  const [first = ""] = tail.split("/");
  const start = locate(home, first) ?? home;
  // What a build writes has its source's name, in a folder that is not known.
  const isBuilt = tail.includes("/") && tail.includes("*") && !hasPathsBelow(workspace, start);
  const glob = isBuilt ? posix.basename(tail) : tail;
  const matchers = [`**/${glob}`, `**/${glob}/**`, `**/${glob}.*`].map((each) => compileGlob(each, { dot: true }));
  return (path) => matchers.some((matches) => matches(path) || matches(compiledName(path)));
}

/** The files that the strings of a gulpfile or a Gruntfile lead to. Undefined if its tests may be any others. */
export function scopeOfTasks(workspace: Workspace, program: Program): Matcher | undefined {
  const { home, text } = program;
  if (LOADS_UNSEEN.test(text) || /jest|vitest/.test(text)) return undefined;
  const words = [...text.replace(/\b(from\s*|require\()(["']).*?\2/g, "").matchAll(STRING)]
    .flatMap(([, , string = ""]) => string.replace(/<%.*?%>/g, "%>").split(/\s+/))
    .filter((word) => /^[^!]*\w|\*/.test(word) && !word.startsWith("!"));
  const matchers = [...new Set(words)].map((word) => matcherOf(workspace, home, word));
  const isNamed: Matcher = (path) => matchers.some((matches) => matches(path));
  const namesTests = pathsBelow(workspace, home).some((path) => hasTestSuffix(path) && isNamed(path));
  // Mocha and Jasmine have folders of their own for a task that names none.
  const defaults = ["test", "spec"].map((folder) => pathIn(home, folder));
  return namesTests ? (path) => isNamed(path) || defaults.includes(posix.dirname(path)) : undefined;
}
