/** The shell's expansion of one word, as far as it can be known without running anything. */
import { posix } from "node:path";
import type { Command, ParameterExpansionPart, ParsedScript, Word, WordPart } from "unbash";
import { absolute, MAX_LENGTH, UNKNOWN } from "./command.js";
import { foundBy } from "./listings.js";

export interface Field {
  text: string;
  /** It has a glob character outside quotes. */
  glob?: boolean;
}

export interface Variables {
  cwd: string;
  /** An array, and `@`, have several values. */
  values: Map<string, string[]>;
}

/** Marks where an expansion splits a word in two. */
const BREAK = "\uE002";

/** What a variable that the project never sets most likely holds. */
function fromOutside(name: string): string[] {
  if (/^(PY|PYTHON\d?(_?(BIN|EXE|EXECUTABLE|CMD))?)$/i.test(name)) return ["python"];
  // Forwarded arguments are empty unless someone passes them.
  return /^\d$|^(.*_)?(ARGS|OPTS|OPTIONS|FLAGS)$/.test(name) ? [] : [UNKNOWN];
}

function valuesOf(name: string, { cwd, values }: Variables): string[] | undefined {
  if (name === "PWD") return [absolute(cwd)];
  if (name === "GITHUB_WORKSPACE" || name === "CI_PROJECT_DIR" || name === "TRAVIS_BUILD_DIR") return [absolute(".")];
  if (/^[1-9]$/.test(name)) return values.get("@")?.slice(Number(name) - 1, Number(name));
  if (name === "@" || name === "*") return values.get("@") ?? [];
  return values.get(name === "BASH_SOURCE" ? "0" : name);
}

function expandParameter(part: ParameterExpansionPart, variables: Variables): string[] {
  const { parameter, prefix, operation } = part;
  const known = valuesOf(parameter, variables);
  if (prefix) return [UNKNOWN];
  if (!operation) return known ?? fromOutside(parameter);
  if (operation.type === "Default" && !operation.operator.endsWith("?")) {
    const isSet = Boolean(known?.join(""));
    if (isSet === operation.operator.endsWith("+")) return [expandText(operation.operand, variables)];
    return known ?? [];
  }
  if (operation.type === "Remove" && operation.operator === "%" && operation.operand.text === "/*" && known) {
    return known.map((value) => posix.dirname(value));
  }
  return operation.type === "Slice" && known?.length === 0 ? [] : [UNKNOWN];
}

/** A command's words, unsplit. */
export function argumentsOf({ name, args }: Command, variables: Variables): string[] {
  return [...(name ? [name] : []), ...args].flatMap((arg) => (arg.type === "Word" ? expandText(arg, variables) : []));
}

function listedBy(script: ParsedScript | undefined, variables: Variables): string[] | undefined {
  const [only, ...others] = script?.commands ?? [];
  if (!only || others.length > 0) return undefined;
  const stages = only.command.type === "Pipeline" ? only.command.commands : [only.command];
  return foundBy(stages.map((stage) => (stage.type === "Command" ? argumentsOf(stage, variables) : [])));
}

/** The output of the few commands with which scripts find folders and programs. */
function outputOf(script: ParsedScript | undefined, variables: Variables): string {
  let folder = absolute(variables.cwd);
  let output = UNKNOWN;
  const within = (path: string) => (/^[/\uE000]/.test(path) ? posix.normalize(path) : posix.join(folder, path));
  for (const { command: list } of script?.commands ?? []) {
    for (const command of list.type === "AndOr" ? list.commands : [list]) {
      if (command.type !== "Command" || !command.name) return UNKNOWN;
      const words = command.args.flatMap((arg) => (arg.type === "Word" ? [expandText(arg, variables)] : []));
      const operand = words.findLast((word) => !word.startsWith("-")) ?? UNKNOWN;
      const name = command.name.value;
      if (name === "cd") folder = within(operand);
      else if (name === "pwd") output = folder;
      else if (name === "dirname") output = operand.includes(UNKNOWN) ? UNKNOWN : posix.dirname(operand);
      else if (name === "realpath" || name === "readlink") output = within(operand);
      else if (name === "which" || name === "command") output = operand;
      else if (name === "git" && words.includes("--show-toplevel")) output = absolute(".");
      else return UNKNOWN;
    }
  }
  return output;
}

function expandPart(part: WordPart, variables: Variables, quoted: boolean): string {
  const split = (values: string[]) => (quoted ? values.join(BREAK) : values.join(" ").replace(/\s+/g, BREAK));
  switch (part.type) {
    case "Literal":
    case "SingleQuoted":
    case "AnsiCQuoted":
      return part.value;
    case "Glob":
    case "ExtendedGlob":
    case "BraceExpansion":
      return part.text.includes("$") ? UNKNOWN : part.text;
    case "DoubleQuoted":
    case "LocaleString":
      return part.parts.map((child) => expandPart(child, variables, true)).join("");
    case "SimpleExpansion":
      return split(valuesOf(part.text.slice(1), variables) ?? fromOutside(part.text.slice(1)));
    case "ParameterExpansion":
      return split(expandParameter(part, variables));
    case "CommandExpansion":
      return listedBy(part.script, variables)?.join(BREAK) ?? outputOf(part.script, variables);
    default:
      return UNKNOWN;
  }
}

function expand(word: Word, variables: Variables, quoted: boolean): string {
  const text = word.parts?.map((part) => expandPart(part, variables, quoted)).join("") ?? word.value;
  return text.length > MAX_LENGTH ? UNKNOWN : text;
}

/** A word where it is not split, as in an assignment. */
export function expandText(word: Word, variables: Variables): string {
  return expand(word, variables, true).replaceAll(BREAK, " ");
}

export function expandFields(word: Word, variables: Variables): Field[] {
  if (word.text === '""' || word.text === "''") return [{ text: "" }];
  const exposed = word.parts?.some(({ type }) => /Glob$|^(Brace|Simple|Parameter)Expansion$/.test(type)) ?? false;
  return expand(word, variables, false)
    .split(BREAK)
    .filter(Boolean)
    .map((text) => ({ text, glob: exposed && /[*?[{]|[@+!]\(/.test(text) }));
}
