import path from "node:path";
import type { FileFacts } from "../../model/facts.js";
import { parsePython } from "../../python/parse.js";
import type { Workspace } from "../workspace.js";

/** The latest text of each absolute path. It outlives workspaces, so an edit parses only the edited file. */
const latest = new Map<string, { text: string; facts: FileFacts }>();

export function factsOfText(absolute: string, text: string): FileFacts {
  const known = latest.get(absolute);
  if (known?.text === text) return known.facts;
  const facts = parsePython(text);
  latest.set(absolute, { text, facts });
  return facts;
}

// Within one workspace a file keeps the same objects, since analyses use them as keys.
const factsByFile = (): Map<string, FileFacts> => new Map();

export function pythonFacts(workspace: Workspace, file: string): FileFacts {
  const known = workspace.get(factsByFile);
  let facts = known.get(file);
  if (!facts) {
    const text = workspace.read(file);
    facts =
      text === undefined
        ? { body: [], comments: [], syntaxError: { message: `${file} cannot be read`, start: 0, end: 0 } }
        : factsOfText(path.join(workspace.root, file), text);
    known.set(file, facts);
  }
  return facts;
}
