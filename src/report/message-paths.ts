/** A message's paths start from the workspace root, so that it is the same in every folder. A report's do not. */
import fs from "node:fs";
import path from "node:path";
import { attempt } from "../model/attempt.js";
import { findRoot, toWorkspacePath } from "../project/root.js";

/** Code in backticks or quotes, which stays as it is written, or the start of a word. */
const CODE_OR_WORD = /`[^`]*`|"[^"]*"|(?<=^|[\s(])(?=[^\s`"])/g;
const ENDS_NAME = /^($|[\s,:;)]|\.(\s|$))/;
/** A new name, or any package's file, and so no path, even if the root has a file of that name. */
const BEFORE_BARE_NAME = /\b(Rename [\w ]*to|add|Add) $/;

/** The entry of a folder that the text starts with: a folder with its slash, or a whole name. */
function entryAt(folder: string, names: string[], text: string): string | undefined {
  const starts = names.filter((name) => text.startsWith(name)).sort((a, b) => b.length - a.length);
  const isFile = (name: string) => attempt(() => fs.statSync(path.join(folder, name)).isFile());
  const name = starts.find(
    (each) => text[each.length] === "/" || (ENDS_NAME.test(text.slice(each.length)) && isFile(each)),
  );
  return name && (text[name.length] === "/" ? `${name}/` : name);
}

/** A word is a path if it starts with something that is in the root. What follows need not exist yet. */
export function withPathsFrom(cwd: string, filePath: string, message: string): string {
  const root = findRoot(path.dirname(filePath), cwd);
  if (root === cwd) return message;
  const names = attempt(() => fs.readdirSync(root)) ?? [];
  const shared = toWorkspacePath(root, cwd).split("/");
  let result = "";
  let copied = 0;
  for (const { 0: code, index } of message.matchAll(CODE_OR_WORD)) {
    const entry = code === "" && index >= copied ? entryAt(root, names, message.slice(index)) : undefined;
    if (!entry || (!entry.endsWith("/") && BEFORE_BARE_NAME.test(message.slice(0, index)))) continue;
    let start = "";
    for (const folder of shared) {
      if (!message.startsWith(`${start}${folder}/`, index)) break;
      start += `${folder}/`;
    }
    const end = index + start.length;
    const way = toWorkspacePath(cwd, path.join(root, start));
    result += message.slice(copied, index) + (way !== "." || ENDS_NAME.test(message.slice(end)) ? `${way}/` : "");
    result += message.slice(end, (copied = Math.max(end, index + entry.length)));
  }
  return result + message.slice(copied);
}
