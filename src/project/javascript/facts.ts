import type { ScriptFacts } from "../../model/javascript/facts.js";
import { emptyFacts, parseScript } from "../../syntax/javascript/parse.js";
import { FactsCache } from "../cache/facts.js";
import type { Workspace } from "../workspace.js";

const cache = new FactsCache<ScriptFacts>(parseScript, emptyFacts);

export function scriptFacts(workspace: Workspace, file: string): ScriptFacts {
  return cache.ofFile(workspace, file);
}

export function scriptSyntaxErrorIn(root: string, file: string, text: string): ScriptFacts["syntaxError"] {
  return cache.syntaxErrorIn(root, file, text);
}
