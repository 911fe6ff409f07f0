import { posix } from "node:path";
import { resolvePath } from "../../paths.js";
import type { Workspace } from "../../workspace.js";
import { absolute, MAX_LENGTH, UNKNOWN } from "../command.js";
import { named, type CommandSource } from "./source.js";

const ASSIGNMENT = /^(?:(export|override)\s+)?([\w.-]+)\s*(\+|\?|!|:{1,3})?=\s*(.*)$/;
const CONDITIONAL = /^(ifn?eq|ifn?def|else|endif)\b/;
const MAX_EXPANSIONS = 10_000;

function closingBracket(text: string, open: number): number {
  const closer = text[open] === "(" ? ")" : "}";
  for (let index = open, depth = 0; index < text.length; index++) {
    if (text[index] === text[open]) depth++;
    else if (text[index] === closer && --depth === 0) return index;
  }
  return text.length;
}

class Makefile {
  readonly recipes: { lines: string[]; variables: Map<string, string> }[] = [];
  readonly exported = new Set<string>();
  readonly variables = new Map<string, string>();
  /** Variables that hold for one target only. */
  readonly #byTarget = new Map<string, Map<string, string>>();
  readonly #read = new Set<string>();
  #expansions = 0;
  exportsAll = false;
  oneShell = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly cwd: string,
  ) {
    for (const name of ["CURDIR", "PWD"]) this.variables.set(name, absolute(cwd));
    this.variables.set("MAKE", "make");
  }

  read(file: string): void {
    if (this.#read.has(file)) return;
    this.#read.add(file);
    this.variables.set("MAKEFILE_LIST", absolute(file));
    let defining: string | undefined;
    let recipe: string[] | undefined;
    for (const raw of (this.workspace.read(file) ?? "").replace(/[ \t]*\\\r?\n\s*/g, " ").split(/\r?\n/)) {
      const line = raw.replace(/(^|[^\\])#.*/, "$1").trim();
      if (defining !== undefined) {
        if (line === "endef") defining = undefined;
        else this.variables.set(defining, `${this.variables.get(defining) ?? ""}${raw.trim()}\n`);
      } else if (raw.startsWith("\t") && recipe) recipe.push(raw.trim());
      else if (line.startsWith("define ")) defining = line.split(/[\s=]+/)[1];
      else if (line !== "" && !CONDITIONAL.test(line)) recipe = this.#statement(line);
    }
  }

  /** Returns the recipe that the line opens, if it is a rule. */
  #statement(line: string): string[] | undefined {
    if (this.#assign(line, this.variables)) return undefined;
    const [keyword = "", ...operands] = line.split(/\s+/);
    if (line === "export" || line.startsWith(".EXPORT_ALL_VARIABLES")) this.exportsAll = true;
    else if (line.startsWith(".ONESHELL")) this.oneShell = true;
    else if (keyword === "export") for (const name of operands) this.exported.add(name);
    else if (/^[-s]?include$/.test(keyword)) {
      for (const written of operands) {
        const file = resolvePath(this.cwd, this.expand(written));
        // A .env file differs from one checkout to the next.
        if (file && !/(^|\/)\.env/.test(file) && this.workspace.isFile(file)) this.read(file);
      }
    } else if (line.includes(":")) {
      const target = line.slice(0, line.indexOf(":")).trim();
      const rest = line.slice(line.indexOf(":") + 1).trim();
      const variables = this.#byTarget.get(target) ?? new Map([["@", /[%\s$]/.test(target) ? UNKNOWN : target]]);
      this.#byTarget.set(target, variables);
      if (this.#assign(rest, variables)) return undefined;
      const lines = rest.includes(";") ? [rest.slice(rest.indexOf(";") + 1).trim()] : [];
      this.recipes.push({ lines, variables });
      return lines;
    }
    return undefined;
  }

  #assign(line: string, variables: Map<string, string>): boolean {
    const [, keyword, name, operator, value = ""] = ASSIGNMENT.exec(line) ?? [];
    if (name === undefined) return false;
    if (keyword === "export") this.exported.add(name);
    const before = variables.get(name) ?? this.variables.get(name);
    if (operator === "+") variables.set(name, `${before ?? ""} ${value}`.trim());
    else if (operator === "!") variables.set(name, `$(shell ${value})`);
    else if (operator?.startsWith(":")) variables.set(name, this.expand(value).replaceAll("$", "$$$$"));
    else if (operator !== "?" || before === undefined) variables.set(name, value);
    return true;
  }

  expand(text: string, local?: Map<string, string>, active: string[] = []): string {
    if (active.length === 0) this.#expansions = 0;
    let result = "";
    for (let index = 0; index < text.length; index++) {
      const next = text.charAt(index + 1);
      if (text[index] !== "$") result += text.charAt(index);
      else if (next === "(" || next === "{") {
        const end = closingBracket(text, index + 1);
        result += this.#reference(text.slice(index + 2, end), local, active);
        index = end;
      } else {
        result += next === "$" ? "$" : this.#reference(next, local, active);
        index++;
      }
      if (result.length > text.length + MAX_LENGTH) return UNKNOWN;
    }
    return result;
  }

  #reference(body: string, local: Map<string, string> | undefined, active: string[]): string {
    if (active.includes(body) || this.#expansions++ > MAX_EXPANSIONS) return UNKNOWN;
    const expand = (text: string) => this.expand(text, local, [...active, body]);
    const value = local?.get(body) ?? this.variables.get(body);
    if (value !== undefined) return expand(value);
    // Make gives an unset variable no text. Those with these names come from outside.
    if (/^(PYTHON\d?|HOME|VIRTUAL_ENV)$/.test(body)) return `\${${body}}`;
    if (/^[\w.-]+$/.test(body)) return "";

    const [, name, operand = ""] = /^([\w-]+)\s+(.*)$/s.exec(body) ?? [];
    const args = () => operand.split(/,(?![^(]*\))/).map((arg) => expand(arg).trim());
    if (name === "shell") return `$(${expand(operand)})`;
    if (name === "dir") return `${posix.dirname(expand(operand))}/`;
    if (name === "or") return args().find(Boolean) ?? "";
    if (name === "if") return args()[args()[0] ? 1 : 2] ?? "";
    if (name === "filter-out" && operand.includes("MAKECMDGOALS")) return "";
    if (name === "call") {
      const numbered = args().map((arg, index): [string, string] => [String(index), arg]);
      return this.#reference(numbered[0]?.[1] ?? "", new Map([...(local ?? []), ...numbered]), [...active, body]);
    }
    return /^(abspath|realpath|lastword|firstword|strip|wildcard)$/.test(name ?? "") ? expand(operand) : UNKNOWN;
  }
}

export const make: CommandSource = {
  matches: named(/^(GNUm|[Mm])akefile$/),
  snippets(workspace, file) {
    const cwd = posix.dirname(file);
    const makefile = new Makefile(workspace, cwd);
    makefile.read(file);
    const exported = makefile.exportsAll ? [...makefile.variables.keys()] : [...makefile.exported];
    return makefile.recipes.flatMap(({ lines, variables }) => {
      const values = exported.map((name): [string, string] => [name, makefile.expand(`$(${name})`, variables)]);
      // A value may hold a `$(shell …)`, which the shell's own expansion works out.
      const exports = values.flatMap(([name, value]) =>
        value && /^\w+$/.test(name) ? [`export ${name}="${value.replaceAll('"', '\\"')}"\n`] : [],
      );
      const texts = lines
        .flatMap((line) => makefile.expand(line, variables).split("\n"))
        .map((line) => line.replace(/^[@+\s-]+/, ""));
      return (makefile.oneShell ? [texts.join("\n")] : texts).map((text) => ({ text: exports.join("") + text, cwd }));
    });
  },
};
