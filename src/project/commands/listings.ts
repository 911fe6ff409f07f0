/** What is known of the paths that `find`, `ls` and a glob give, as words with `UNKNOWN` for the rest. */
import { posix } from "node:path";
import { UNKNOWN } from "./command.js";

/** They drop or reorder lines, and change none. */
const SIEVES = /^(sort|uniq|head|tail|shuf|e?grep|xargs)$/;

/** `test/….js` for `test/*.js`. */
export function anyMatchOf(glob: string): string {
  return glob.replace(/[@+!]?[*?[{(](.*[*?\]})])?/s, UNKNOWN);
}

function findResults(args: readonly string[]): string[] | undefined {
  const end = args.findIndex((word) => /^[-!(]/.test(word));
  const folders = end < 0 ? args : args.slice(0, end);
  if (folders.length === 0 || args.some((word) => /^-(exec|printf|ok)/.test(word))) return undefined;
  // Only a test that every result must pass says anything about its name.
  const isPlain = !args.some((word) => /^(-o|-or|\()$/.test(word));
  const at = args.findIndex((word, index) => word === "-name" && !/^(!|-not)$/.test(args[index - 1] ?? ""));
  const name = anyMatchOf(`*${(isPlain && at >= 0 && args[at + 1]) || ""}`);
  return folders.map((folder) => anyMatchOf(folder).replace(/\/?$/, `/${name}`));
}

/** `stages` are the words of each command of a pipeline. Undefined if it does not just list paths. */
export function foundBy([first, ...rest]: readonly (readonly string[])[]): string[] | undefined {
  const [program, ...args] = first ?? [];
  const isSieve = ([name = "", ...words]: readonly string[]) =>
    SIEVES.test(name) && !words.includes("-o") && (name !== "xargs" || words.length === 0);
  if (!rest.every(isSieve)) return undefined;
  if (program === "find") return findResults(args);
  // `ls` lists a folder's files by their bare names.
  const areFiles = args.length > 0 && args.every((word) => word.includes("*") && posix.extname(word) !== "");
  return program === "ls" && areFiles ? args.map(anyMatchOf) : undefined;
}
