/** The words with which a command line narrows a run to some of its files. */
import picomatch from "picomatch";
import { isAmong, locate } from "../../project/commands/command.js";
import { ancestorsOf, isInside } from "../../project/paths.js";
import type { Workspace } from "../../project/workspace.js";
import type { OptionTable, ParsedArguments } from "../arguments.js";
import { globMatcher, matchesWithin, shellExpansion, type Matcher, startOf } from "./globs.js";
import { describeSetting, type Invocation, type Miss } from "./runner.js";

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
  const matchers = filters.map(({ word, expanded }): Matcher =>
    expanded ? (path) => matchesWithin(expanded, path) : matcherFor(word),
  );
  const miss: Miss = { cause: "filtered", setting: describeSetting("the command's filter", invocation.source, words) };
  return (path) => {
    if (matchers.some((matches) => matches(path))) return undefined;
    return filters.map(({ word, expanded }) => expanded && missedByShell(invocation, word, path)).find(Boolean) ?? miss;
  };
}

/** The files, folders and globs that Mocha and Node are told to run. `extensions` are tried after a bare name. */
export function namedPaths(
  workspace: Workspace,
  invocation: Invocation,
  words: readonly string[],
  inFolder: (folder: string, path: string, isExpanded: boolean) => boolean | Miss,
  extensions: readonly string[] = [],
) {
  const { cwd } = invocation;
  const lookUps = words.map((word): ((path: string) => boolean | Miss) => {
    const expanded = shellExpansion(workspace, invocation, word);
    if (expanded) {
      return (path) => {
        const folder = ancestorsOf(path).find(expanded);
        const found = expanded(path) || (folder !== undefined && inFolder(folder, path, true));
        return found === true || (missedByShell(invocation, word, path) ?? found);
      };
    }
    const named = locate(cwd, word);
    if (named === undefined || (picomatch.scan(word).isGlob && !workspace.isFile(named)))
      return globMatcher(cwd, word, {});
    const files = [named, ...(workspace.isDirectory(named) ? [] : extensions.map((suffix) => named + suffix))];
    return (path) => files.includes(path) || (isInside(named, path) && inFolder(named, path, false));
  });
  const starts = words.flatMap((word) => startOf(cwd, word) ?? []);
  const find = (path: string, setting: string): true | Miss => {
    const found = lookUps.map((lookUp) => lookUp(path));
    const cause = starts.some((start) => isInside(start, path)) ? "pattern" : "outside";
    return found.includes(true) || (found.find((miss) => typeof miss === "object") ?? { cause, setting });
  };
  return { starts, find };
}
