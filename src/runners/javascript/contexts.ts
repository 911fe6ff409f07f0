/** webpack's `require.context`, with which one entry file brings a browser's tests into a bundle. */
import { posix } from "node:path";
import { isInside, pathFrom, resolvePath } from "../../project/paths.js";
import { regExpOf } from "./data.js";
import type { Matcher } from "./globs.js";

const WRITTEN_CONTEXT =
  /require\s*\.context\(\s*["'](\.[^"'\n]*)["']\s*(?:,\s*(true|false)\s*(?:,\s*\/((?:\\.|\[[^\]\n]*\]|[^/\\[\n])+)\/(\w*)\s*)?)?,?\s*\)/g;

export const CALLS_CONTEXT = /\brequire\b[^\n;=]*\.context\(|\.webpackContext\(/;

export interface Context {
  folder: string;
  /** The folder and the pattern, for messages. */
  written: string;
  matches: Matcher;
}

/** Takes the calls whose reach is known out of the text of a file in a folder. */
export function takeContexts(base: string, whole: string): { text: string; contexts: Context[] } {
  const contexts: Context[] = [];
  const text = whole.replace(WRITTEN_CONTEXT, (call, path: string, deep?: string, source?: string, flags?: string) => {
    const [folder, pattern] = [resolvePath(base, path), regExpOf(source ?? ".", flags)];
    if (folder === undefined || !pattern) return call;
    const matches = (file: string) => {
      if (!isInside(folder, file) || (deep === "false" && posix.dirname(file) !== folder)) return false;
      // It offers each file with its extension and without.
      const key = `./${pathFrom(folder, file)}`;
      return pattern.test(key) || pattern.test(key.replace(/\.\w+$/, ""));
    };
    contexts.push({ folder, written: `${String(pattern)} under ${folder}/`, matches });
    return "";
  });
  return { text, contexts };
}
