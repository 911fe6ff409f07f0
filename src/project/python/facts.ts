import type { FileFacts } from "../../model/facts.js";
import { parsePython } from "../../syntax/python/parse.js";
import { FactsCache } from "../cache/facts.js";
import type { Workspace } from "../workspace.js";

const cache = new FactsCache<FileFacts>(
  (_, text) => parsePython(text),
  (syntaxError) => ({ body: [], comments: [], syntaxError }),
);

export function factsOfText(root: string, file: string, text: string): FileFacts {
  return cache.ofText(root, file, text);
}

export function isSoundPython(root: string, file: string, text: string): boolean {
  return !factsOfText(root, file, text).syntaxError;
}

export function pythonFacts(workspace: Workspace, file: string): FileFacts {
  return cache.ofFile(workspace, file);
}
