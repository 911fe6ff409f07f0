/** Reads a runner's arguments as Python's argparse does, without knowing the options that its plugins add. */

export interface OptionTable {
  /** The options that take a value. Each entry lists one option's spellings, and the first is its key. */
  valued: readonly string[];
  /** Long options that are known to take none. */
  flags: readonly string[];
}

export interface ParsedArguments {
  positional: string[];
  /** Words after an unknown option, which are either its value or positional. */
  doubtful: string[];
  has(option: string): boolean;
  all(option: string): string[];
  last(option: string): string | undefined;
}

export function parseArguments(words: readonly string[], table: OptionTable): ParsedArguments {
  const keys = new Map(
    table.valued.flatMap((entry) => entry.split(" ").map((spelling, _, [key = spelling]) => [spelling, key] as const)),
  );
  const values = new Map<string, string[]>();
  const positional: string[] = [];
  const doubtful: string[] = [];
  let next = positional;

  for (const word of words) {
    if (word === "") continue;
    if (!word.startsWith("-")) {
      next.push(word);
      next = positional;
      continue;
    }
    const [spelling, attached] = splitOption(word, keys);
    const key = keys.get(spelling) ?? spelling;
    const given = values.get(key) ?? [];
    values.set(key, given);
    if (attached !== undefined) given.push(attached);
    if (attached !== undefined || word === "--") next = positional;
    else if (keys.has(spelling)) next = given;
    else next = word.startsWith("--") && !table.flags.includes(word) ? doubtful : positional;
  }

  return {
    positional,
    doubtful,
    has: (option) => values.has(option),
    all: (option) => values.get(option) ?? [],
    last: (option) => values.get(option)?.at(-1),
  };
}

/** `--name=value`, `-pvalue`, or `-vp`, where flags come before an option that takes a value. */
function splitOption(word: string, valued: ReadonlyMap<string, string>): [string, string | undefined] {
  if (word.startsWith("--")) {
    const equals = word.indexOf("=");
    return equals < 0 ? [word, undefined] : [word.slice(0, equals), word.slice(equals + 1)];
  }
  for (let index = 1; index < word.length; index++) {
    const option = `-${word.charAt(index)}`;
    if (valued.has(option)) return [option, word.slice(index + 1).replace(/^=/, "") || undefined];
  }
  return [word, undefined];
}
