/** A file that cannot be parsed is an error only if something loads it, and the real parser would refuse it too. */
import { posix } from "node:path";
import { reachable } from "../model/graph.js";
import { hasRole, type FileLoader } from "../model/loaders.js";
import { isTemplate, likenessOf } from "../syntax/foreign-text.js";
import { configOf } from "../project/javascript/configs.js";
import { isTypeScript } from "../project/javascript/extensions.js";
import { npmPackages } from "../project/javascript/packages.js";
import { folderOf } from "../project/paths.js";
import { pythonFacts } from "../project/python/facts.js";
import { pythonLayout } from "../project/python/layout.js";
import { isBelowPackage } from "../project/python/programs.js";
import { fileIndex, textMatches } from "../project/text-search.js";
import type { Workspace } from "../project/workspace.js";
import { isLeftOver } from "./javascript/leftovers.js";
import { javascriptRefusal, type Refusal } from "./javascript/refusal.js";
import { importersIn, loadersOf } from "./loaders.js";

const PLACEHOLDER_IN_PATH = /\{\{|\{%|<%/;
const BROKEN_BY_NAME = /syntax[_-]?error|(bad|invalid|broken)[_-]?syntax|pars(e|ing)[_-]?error|unparse?able/i;
const FRAGMENT_BY_NAME =
  /(^|\/)[._]*(snippets?|fragments?|partials?)_*\/|(^|[/._-])(intro|outro|prefix|suffix|frag|fragment|snippet|tmpl|tpl|template)\.\w+$/i;
const IN_TESTS = /(^|\/)_*(tests?|specs?|testing|test[_-]?(data|cases|files|inputs))_*\//;
const MAIN_GUARD = /^if\s+__name__\s*==/m;
const PYTHON_STATEMENT = /^\s*((import|from|class|def|async def) +[\w.]|if\s+__name__)|^\w+ *=/m;
const MODULE_SYNTAX = /^\s*(import|export)\b|\brequire\(|\bmodule\.exports\b|^exports\./m;

const scriptsOfPages = fileIndex(
  "scripts of pages",
  (workspace) => workspace.files().filter((file) => /\.(html?|jinja2?|j2|ejs|hbs|njk)$/.test(file)),
  (workspace, page) => {
    const tags = workspace.read(page)?.match(/<script\b[^>]*>/g) ?? [];
    return tags.flatMap((tag) => tag.match(/[\w.-]+\.m?js\b/g) ?? []);
  },
);

function isData(workspace: Workspace, file: string): boolean {
  return PLACEHOLDER_IN_PATH.test(file) || hasRole(loadersOf(workspace, file), "data");
}

/** A command, a manifest, a runner or a framework loads it, by more than its looks. */
function isStarted(workspace: Workspace, file: string): boolean {
  const counts = ({ sign, evidence, source, role }: FileLoader): boolean => {
    if (evidence === "assumed" || role === "typesOnly" || ["import", "content", "package"].includes(sign)) return false;
    // An example's own manifest proves nothing, and neither does a convention that it copies.
    return !isData(workspace, file) || (evidence === "stated" && !source?.includes("/"));
  };
  return loadersOf(workspace, file).some(counts);
}

/** Through files that are in use, and that do not expect it to fail. */
function isImported(workspace: Workspace, file: string): boolean {
  const importersOf = (each: string) => importersIn(loadersOf(workspace, each));
  const trusting = importersOf(file).filter((importer) => !textMatches(workspace, importer, /\bSyntaxError\b/));
  return [...reachable(trusting, importersOf)].some((each) => !isData(workspace, each) || isStarted(workspace, each));
}

/** By where it lies and how it looks, it is there to be imported, run or compiled. */
function isLikelyLoaded(workspace: Workspace, file: string): boolean {
  if (isData(workspace, file) || FRAGMENT_BY_NAME.test(file) || IN_TESTS.test(file)) return false;
  if (file.endsWith(".py")) {
    return (
      isBelowPackage(workspace, file) ||
      textMatches(workspace, file, MAIN_GUARD) ||
      folderOf(file) === pythonLayout(workspace).projectOf(file).directory
    );
  }
  const config = configOf(workspace, file);
  if (config && isTypeScript(file)) return config.covers(file);
  return (
    textMatches(workspace, file, MODULE_SYNTAX) ||
    folderOf(file) === npmPackages(workspace).of(file).directory ||
    scriptsOfPages.filesWith(workspace, posix.basename(file)).length > 0
  );
}

function excuseFor(workspace: Workspace, file: string, { problem, excuse }: Refusal): string | undefined {
  const text = workspace.read(file) ?? "";
  const language = file.endsWith(".py") ? "python" : "javascript";
  if (problem.kind === "limit") return "it is past a limit";
  if (PLACEHOLDER_IN_PATH.test(file) || isTemplate(text, problem)) return "it is a template";
  if (excuse !== undefined) return excuse;
  if (BROKEN_BY_NAME.test(file) && (IN_TESTS.test(file) || isData(workspace, file))) {
    return "its name says that it is broken on purpose";
  }
  if (language === "javascript" && !workspace.settings.strict && isLeftOver(workspace, file)) return "nothing loads it";
  if (isStarted(workspace, file) || isImported(workspace, file)) return undefined;
  // A video stream has the extension of TypeScript.
  if (problem.kind === "encoding" && isTypeScript(file)) return "it is no text, and nothing loads it";
  const likeness = problem.kind ? undefined : likenessOf(text, problem, language);
  if (likeness !== undefined) return `it looks like ${likeness}, and nothing loads it`;
  // People keep notes and other languages' snippets under Python's extension.
  if (language === "python" && !problem.kind && !PYTHON_STATEMENT.test(text)) return "nothing loads it";
  return isLikelyLoaded(workspace, file) ? undefined : "nothing loads it";
}

/** What keeps a file from being checked. With an `excuse` the file is skipped, and without one it is an error. */
export function parseErrorOf(workspace: Workspace, file: string): Refusal | undefined {
  const problem = file.endsWith(".py") ? pythonFacts(workspace, file).syntaxError : undefined;
  const refusal = file.endsWith(".py") ? problem && { problem } : javascriptRefusal(workspace, file);
  return refusal && { problem: refusal.problem, excuse: excuseFor(workspace, file, refusal) };
}
