import type { FileFacts } from "../../model/facts.js";
import { parsePython } from "../../syntax/python/parse.js";
import { FactsCache } from "../cache/facts.js";
import { stored, type Workspace } from "../workspace.js";

/** Finding this out is most of a parse, so a later process that needs a file's facts is spared it. */
const hasSoundSyntax = stored("sound Python", (workspace, file): boolean => {
  const text = workspace.read(file);
  return text !== undefined && isSoundPython(workspace.root, file, text);
});

const cache = new FactsCache<FileFacts>(
  (_, text, isKnownSound) => parsePython(text, isKnownSound),
  (syntaxError) => ({ body: [], comments: [], syntaxError }),
  hasSoundSyntax,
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
