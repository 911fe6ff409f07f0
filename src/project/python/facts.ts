import type { FileFacts } from "../../model/facts.js";
import { parsePython } from "../../syntax/python/parse.js";
import { FactsCache } from "../cache/facts.js";
import type { Workspace } from "../workspace.js";

const cache = new FactsCache<FileFacts>(
  (_, text) => parsePython(text),
  (message) => ({ body: [], comments: [], syntaxError: { message, start: 0, end: 0 } }),
);

export function factsOfText(root: string, file: string, text: string): FileFacts {
  return cache.ofText(root, file, text);
}

export function syntaxErrorIn(root: string, file: string, text: string): FileFacts["syntaxError"] {
  return cache.syntaxErrorIn(root, file, text);
}

export function pythonFacts(workspace: Workspace, file: string): FileFacts {
  return cache.ofFile(workspace, file);
}
