import type { JavaScriptFacts } from "../../model/javascript/facts.js";
import { isComponent } from "../../syntax/javascript/components.js";
import { emptyFacts, parseJavaScript } from "../../syntax/javascript/parse.js";
import { FactsCache } from "../cache/facts.js";
import type { Workspace } from "../workspace.js";
import { isLargeBundle, UNREAD_BUNDLE } from "./bundles.js";
import { isTypeScript } from "./extensions.js";

const cache = new FactsCache<JavaScriptFacts>(
  (file, text) => (isLargeBundle(file, text) ? emptyFacts(UNREAD_BUNDLE) : parseJavaScript(file, text)),
  emptyFacts,
);

export function javascriptFacts(workspace: Workspace, file: string): JavaScriptFacts {
  return cache.ofFile(workspace, file);
}

export function isWrittenInTypeScript(workspace: Workspace, file: string): boolean {
  return isComponent(file) ? javascriptFacts(workspace, file).isTypeScript === true : isTypeScript(file);
}

/** ESLint's parser reads it, as well as ours. */
export function isSoundJavaScript(root: string, file: string, text: string): boolean {
  const { syntaxError, standardErrors } = cache.ofText(root, file, text);
  return !syntaxError && !standardErrors;
}
