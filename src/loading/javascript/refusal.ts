/** Whether the parser that really reads a JavaScript or TypeScript file would refuse it. */
import type { SyntaxProblem } from "../../model/facts.js";
import { hasSign } from "../../model/loaders.js";
import { lineAround } from "../../syntax/foreign-text.js";
import { isComponent } from "../../syntax/javascript/components.js";
import { mayBeCompiled, unreadDialectOf } from "../../project/javascript/dialects.js";
import { isTypeScript } from "../../project/javascript/extensions.js";
import { javascriptFacts } from "../../project/javascript/facts.js";
import { javascriptLayout } from "../../project/javascript/layout.js";
import type { Workspace } from "../../project/workspace.js";
import { loadersOf } from "../loaders.js";

export interface Refusal {
  problem: SyntaxProblem;
  /** Why the real parser may read it all the same. */
  excuse?: string;
}

/** Import attributes and phases, which runtimes take up before ESLint's parser does, or drop after it. */
const NEW_IMPORT_SYNTAX = /\bimport(\s+|\.)(defer|source)\b|["']\s*assert\s*\{/;

const IN_EVERY_DIALECT = /already (been )?declared|^(Duplicate|Unsyntactic|Assigning to rvalue)/;

/** A page may load a file as a classic script whatever its package's `type` is. Node does not. */
function isLoadedAsModule(workspace: Workspace, file: string): boolean {
  if (file.endsWith(".mjs") || javascriptFacts(workspace, file).isModule) return true;
  return (
    javascriptLayout(workspace).formatOf(file) === "esm" &&
    hasSign(loadersOf(workspace, file), "import", "command", "bin", "main", "export", "runner", "shebang")
  );
}

/** Undefined if the file is sound, or is a sound classic script. */
export function javascriptRefusal(workspace: Workspace, file: string): Refusal | undefined {
  const { syntaxError, standardErrors, flow } = javascriptFacts(workspace, file);
  if (isComponent(file)) return syntaxError && { problem: syntaxError, excuse: "its framework's compiler may read it" };
  if (syntaxError?.kind === "encoding" && isTypeScript(file) && syntaxError.message.includes("UTF-16")) {
    return { problem: syntaxError, excuse: "the compiler reads it, but ESLint does not" };
  }
  if (syntaxError?.kind || isTypeScript(file)) return syntaxError && { problem: syntaxError };

  const problem = standardErrors && standardErrors[isLoadedAsModule(workspace, file) ? "asModule" : "asScript"];
  if (!problem) return syntaxError && { problem: syntaxError, excuse: "it is valid JavaScript" };
  const dialect = unreadDialectOf(workspace, file);
  const hasNewImports = NEW_IMPORT_SYNTAX.test(workspace.read(file) ?? "");
  if (syntaxError) {
    const isAtImport =
      hasNewImports && NEW_IMPORT_SYNTAX.test(lineAround(workspace.read(file) ?? "", problem.start).line);
    const known = isAtImport ? "a newer JavaScript" : dialect;
    return { problem, excuse: known && `it may be written in ${known}` };
  }
  // The compiler's parser has read it, or Flow's.
  const isExtended =
    !IN_EVERY_DIALECT.test(problem.message) &&
    (dialect !== undefined || (flow !== "needed" && (mayBeCompiled(workspace, file) || hasNewImports)));
  return isExtended ? undefined : { problem };
}
