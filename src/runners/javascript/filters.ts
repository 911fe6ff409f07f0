/** The words with which a command line narrows a run to some of its files. */
import picomatch from "picomatch";
import { isAmong, locate, UNKNOWN } from "../../project/commands/command.js";
import { ancestorsOf, isInside } from "../../project/paths.js";
import type { Workspace } from "../../project/workspace.js";
import type { OptionTable, ParsedArguments } from "../arguments.js";
import { globMatcher, leavesOut, matchesWithin, partlyKnown, shellExpansion, type Matcher, startOf } from "./globs.js";
import { describeSetting, type Invocation, type JavaScriptReach, type Miss } from "./runner.js";

/** `--test-match` as `--testMatch`, and `--roots a b` as `--roots a --roots b` for the options that take a list. */
export function normaliseOptions(args: readonly string[], lists: readonly string[] = []): string[] {
  let list: string | undefined;
  return args.flatMap((word) => {
    if (!word.startsWith("-")) return list === undefined ? word : `${list}=${word}`;
    const option = word.replace(/^--(?!no-)[\w-]+/, (name) =>
      name.replace(/(?<=\w)-(\w)/g, (_, letter: string) => letter.toUpperCase()),
    );
    list = lists.find((name) => option === name || option.startsWith(`${name}=`));
    return option === list ? [] : option;
  });
}

/** `--flag true` as `--flag`, and nothing for `--flag false`, as the parsers of Jest, Vitest and Mocha read them. */
export function withoutBooleans(args: readonly string[], { valued }: OptionTable): string[] {
  const isFlag = (word = "") => /^--?[\w.-]+$/.test(word) && !valued.some((entry) => isAmong(entry, word));
  return args.flatMap((word, index) => {
    if (/^(true|false)$/.test(word) && isFlag(args[index - 1])) return [];
    const [, option = word, value = args[index + 1]] = /^(--[\w.-]+)=(true|false)$/.exec(word) ?? [];
    if (!isFlag(option)) return word;
    // `=` ends the option, so that the next word is not taken for its value.
    return value === "false" ? [] : value === "true" ? `${option}${option.startsWith("--") ? "=" : ""}` : word;
  });
}

/** None if all of them may be the values of options. */
export function filterWords({ positional, doubtful }: ParsedArguments): string[] {
  return positional.length > 0 ? [...positional, ...doubtful] : [];
}

function missedByShell(invocation: Invocation, word: string, path: string): Miss | undefined {
  return globMatcher(invocation.cwd, word, {})(path)
    ? { cause: "shellGlob", setting: `\`${word}\` in ${invocation.source}` }
    : undefined;
}

/** Tells why the words leave a path out, if they do. */
export function pathFilter(
  workspace: Workspace,
  invocation: Invocation,
  words: string[],
  matcherFor: (word: string) => Matcher,
): (path: string) => Miss | undefined {
  if (words.length === 0 || invocation.opaque) return () => undefined;
  const filters = words.map((word) => ({ word, expanded: shellExpansion(workspace, invocation, word) }));
  const matchers = filters.map(({ word, expanded }): Matcher => {
    if (expanded) return (path) => matchesWithin(expanded, path);
    // Only the plain text that it starts with is sure to be in a path that it lets through.
    const known = word.includes("|") ? "" : (/^(?:\.\.?\/)*([\w/-]*)/.exec(word)?.[1] ?? "");
    return word.includes(UNKNOWN) ? (path) => path.toLowerCase().includes(known.toLowerCase()) : matcherFor(word);
  });
  const miss: Miss = { cause: "filtered", setting: describeSetting("the command's filter", invocation.source, words) };
  return (path) => {
    if (matchers.some((matches) => matches(path))) return undefined;
    return filters.map(({ word, expanded }) => expanded && missedByShell(invocation, word, path)).find(Boolean) ?? miss;
  };
}

/** What a runner does with a path in a folder that it is given. Undefined if it does not search folders. */
type FolderSearch = (folder: string, path: string, isExpanded: boolean) => JavaScriptReach | undefined;

/** The files, folders and globs that a runner is told to run. `extensions` are tried after a bare name. */
export function namedPaths(
  workspace: Workspace,
  invocation: Invocation,
  words: readonly string[],
  inFolder: FolderSearch,
  extensions: readonly string[] = [],
) {
  const { cwd } = invocation;
  const lookUps = words.map((word): ((path: string) => JavaScriptReach | undefined) => {
    if (word.includes(UNKNOWN)) {
      const { folder = cwd, matches } = partlyKnown(cwd, word);
      return (path) => {
        if (!matches(path)) return undefined;
        return inFolder(folder, path, false) === "collected" ? "collected" : "possible";
      };
    }
    const expanded = shellExpansion(workspace, invocation, word);
    if (expanded) {
      return (path) => {
        const folder = ancestorsOf(path).find(expanded);
        const found = expanded(path) ? "collected" : folder === undefined ? undefined : inFolder(folder, path, true);
        return typeof found === "string" ? found : (missedByShell(invocation, word, path) ?? found);
      };
    }
    const named = locate(cwd, word);
    if (named === undefined || (picomatch.scan(word).isGlob && !workspace.isFile(named))) {
      const matches = globMatcher(cwd, word, {});
      return (path) => (matches(path) ? "collected" : undefined);
    }
    const files = [named, ...(workspace.isDirectory(named) ? [] : extensions.map((suffix) => named + suffix))];
    return (path) => {
      if (files.includes(path)) return "collected";
      return isInside(named, path) ? inFolder(named, path, false) : undefined;
    };
  });
  const starts = words.flatMap((word) => startOf(cwd, word.replaceAll(UNKNOWN, "*")) ?? []);
  const find = (path: string, setting: string): JavaScriptReach => {
    const found = lookUps.flatMap((lookUp) => lookUp(path) ?? []);
    if (found.includes("collected")) return "collected";
    if (found.includes("possible")) return "possible";
    const miss = found.find((each) => typeof each === "object");
    const isMeant = found.includes("excluded") || (!miss && words.some((word) => leavesOut(cwd, word, path)));
    if (isMeant) return "excluded";
    return miss ?? { cause: starts.some((start) => isInside(start, path)) ? "pattern" : "outside", setting };
  };
  return { starts, find };
}
