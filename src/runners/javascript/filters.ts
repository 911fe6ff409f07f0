/** The words with which a command line narrows a run to some of its files. */
import type { Workspace } from "../../project/workspace.js";
import type { ParsedArguments } from "../arguments.js";
import { globMatcher, matchesWithin, shellExpansion, type Matcher } from "./globs.js";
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

/** None if all of them may be the values of options. */
export function filterWords({ positional, doubtful }: ParsedArguments): string[] {
  return positional.length > 0 ? [...positional, ...doubtful] : [];
}

export function missedByShell(invocation: Invocation, word: string, path: string): Miss | undefined {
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
