import type { JavaScriptFacts } from "../../model/javascript/facts.js";
import { emptyFacts, parseJavaScript } from "../../syntax/javascript/parse.js";
import { FactsCache } from "../cache/facts.js";
import type { Workspace } from "../workspace.js";

const cache = new FactsCache<JavaScriptFacts>(parseJavaScript, emptyFacts);

export function javascriptFacts(workspace: Workspace, file: string): JavaScriptFacts {
  return cache.ofFile(workspace, file);
}

export function javascriptSyntaxErrorIn(root: string, file: string, text: string): JavaScriptFacts["syntaxError"] {
  return cache.syntaxErrorIn(root, file, text);
}
