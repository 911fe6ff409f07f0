import { posix } from "node:path";
import { absolute, MAX_LENGTH, UNKNOWN, type Snippet } from "../command.js";
import { named, type CommandSource } from "./source.js";

const STRING = String.raw`"[^"]*"|'[^']*'`;
const RECIPE = new RegExp(String.raw`^@?[\w-]+((?:${STRING}|[^:"'])*):(?!=)`);
const PARAMETER = new RegExp(String.raw`([*+]?)\$?([\w-]+)(?:=(${STRING}|\S+))?`, "g");

/** Strings, variables and a few functions, joined by `+` or `/`. */
function evaluate(expression: string, variables: Map<string, string>, cwd: string): string {
  const terms = expression.match(new RegExp(String.raw`${STRING}|[\w-]+\([^()]*\)|[\w-]+|\S`, "g")) ?? [];
  const values = terms.map((term) => {
    if (/^["']./.test(term)) return term.slice(1, -1);
    if (term === "+" || term === "/") return term.replace("+", "");
    if (/^(justfile|source)_dir(ectory)?\(/.test(term)) return absolute(cwd);
    return /^env\w*\([^,]*,\s*["'](.*)["']\s*\)$/.exec(term)?.[1] ?? variables.get(term) ?? UNKNOWN;
  });
  const value = values.join("");
  return value.includes(UNKNOWN) || value.length > MAX_LENGTH ? UNKNOWN : value;
}

function justSnippets(text: string, cwd: string): Snippet[] {
  const lines = text.replace(/\\\r?\n\s*/g, " ").split(/\r?\n/);
  const variables = new Map<string, string>();
  const env: Record<string, string> = {};
  for (const line of lines) {
    const [, keyword, name, value = ""] = /^(export |set )?\s*([\w-]+)\s*:=\s*(.*?)(\s+#.*)?$/.exec(line) ?? [];
    if (name === undefined || /^\s/.test(line)) continue;
    variables.set(name, evaluate(value, variables, cwd));
    if (keyword === "export ") env[name] = variables.get(name) ?? "";
  }

  const recipes: { scope: Map<string, string>; chdir?: string; body: string[] }[] = [];
  let attributed: string | undefined;
  for (const line of lines) {
    const parameters = RECIPE.exec(line)?.[1];
    if (/^\s+\S/.test(line)) recipes.at(-1)?.body.push(line.trim());
    else if (line.startsWith("[")) attributed = /working-directory\W+?["'](.*?)["']/.exec(line)?.[1] ?? attributed;
    else if (parameters !== undefined) {
      const scope = new Map(variables);
      for (const [, variadic, name = "", given] of parameters.matchAll(PARAMETER)) {
        scope.set(name, given ? evaluate(given, variables, cwd) : variadic === "*" ? "" : UNKNOWN);
      }
      recipes.push({ scope, chdir: attributed ?? variables.get("working-directory"), body: [] });
      attributed = undefined;
    }
  }
  return recipes.flatMap(({ scope, chdir, body }) => {
    const texts = body.map((line) =>
      line.replace(/^[@-]+/, "").replace(/\{\{(.*?)\}\}/g, (_, expression: string) => evaluate(expression, scope, cwd)),
    );
    // A recipe with a shebang is one script. Any other runs each line in a shell of its own.
    const scripts = body[0]?.startsWith("#!") ? (/sh\b/.test(body[0]) ? [texts.join("\n")] : []) : texts;
    return scripts.map((script) => ({ text: script, cwd, chdir, env }));
  });
}

export const just: CommandSource = {
  matches: named(/^\.?justfile$/i),
  snippets: (workspace, file) => justSnippets(workspace.read(file) ?? "", posix.dirname(file)),
};
