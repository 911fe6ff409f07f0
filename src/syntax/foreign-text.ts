/** Signs that a text which does not parse was never meant to, as it stands. */
import type { SyntaxProblem } from "../model/facts.js";

/** Django, Jinja and Liquid; EJS, ERB and PHP. */
const BLOCK_TAG = /\{%[-+]? *\w.{0,200}?%\}|<%[-=_#]?\s.{0,200}?%>|<%=.{0,200}?%>|<\?(php\b|=)/g;
/** JSX has `={{`, and a doubled object `{{ key:`, which are none. */
const VALUE_TAG = /(?<!=)\{\{[-{~]? *(?!\w+:)[\w.$#/>].{0,200}?\}\}|\{#.{0,200}?#\}/g;
/** Of `string.Template`, envsubst, Autoconf and the like. A slip may look the same. */
const PLACEHOLDER =
  /\$\{\w[^}]{0,80}\}|\$[a-z_]\w*|@@?[A-Z_]\w*@|%\(\w+\)s|%%?[A-Z_]+%|\[\[ *[a-z_][\w.]* *\]\]|(?<=\b(class|def|from|function) +\w*)(<\w+>|\{\w+\})/gi;
/** `KEY = <your key>`, which whoever installs the project is to fill in. */
const BLANK = /(?<=[=:] *)<[a-z]+([ _-][a-z]+)+>(?=,?\s*(#|\/\/|;|$))/gi;
const FRONT_MATTER = /^---\r?\n/;
/** How far from a tag a parser may stumble over it. */
const SLACK = 2;

export function lineAround(text: string, offset: number): { line: string; column: number } {
  const start = offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
  const end = text.indexOf("\n", offset);
  return { line: text.slice(start, end < 0 ? undefined : end), column: offset - start };
}

function stopsAt(pattern: RegExp, text: string, { start }: SyntaxProblem): boolean {
  const { line, column } = lineAround(text, start);
  return [...line.matchAll(pattern)].some(
    ({ 0: tag, index }) => column >= index - SLACK && column <= index + tag.length + SLACK,
  );
}

/** It becomes code only when it is rendered: the parser stops at a tag. */
export function isTemplate(text: string, problem: SyntaxProblem): boolean {
  return FRONT_MATTER.test(text) || [BLOCK_TAG, VALUE_TAG, BLANK].some((tag) => stopsAt(tag, text, problem));
}

interface Signs {
  /** Of the line where the parser stops. */
  line: [what: string, sign: RegExp][];
  /** Of the start of the text. */
  start: [what: string, sign: RegExp][];
}

const SIGNS: Record<"python" | "javascript", Signs> = {
  python: {
    line: [
      ["a template", /^\s*% *(if|for|end(if|for))\b|^\s*<%/],
      ["a notebook's or a console's text", /^(\s*(%%?|!)[a-z]|>>> |In \[\d*\]:|\$ )/],
      ["Cython", /^\s*(cp?def|ctypedef|(from \S+ )?cimport) /],
    ],
    start: [
      ["a fragment", /^([ \t]*(#.*)?\r?\n)*([ \t]+[^\s#]|(elif|else|except|finally)\b)/],
      ["old Python 2", /^\s*(print\s+["'\w>]|except [\w.]+, *\w+:)/m],
    ],
  },
  javascript: {
    line: [
      ["a preprocessor's input", /^\s*#(include|if|ifn?def|define|target|filter)\b/],
      ["a console's text", /^(use \w+;?\s*$|[>$] )/],
      ["a script with V8's intrinsics", /(^|[\s(=!])%[A-Z]\w+\(/],
      ["Flow's declarations", /^\s*declare (module|var|class|function|type|export) /],
    ],
    start: [
      ["a fragment", /^(\s|\/\/.*\r?\n|\/\*([^*]|\*(?!\/))*\*\/)*([)\]},.]|(case|else|catch)\b|[\w$]+: *function\b)/],
      ["markup", /^\s*<(\?xml|!doctype|html|script)\b/i],
    ],
  },
};

const ELLIPSIS = /\.\.\.(?=\s*([,)}\]]|$))|…/g;
/** It starts a line, and no long string can be holding it. */
const FREE_TAG = /^[ \t]*(\{%|<%)/m;
const LONG_STRING = /"""|'''|`/;

/** Only the start matters, and a pattern must not take long over a large file. */
const SAMPLE_LENGTH = 4000;

function hasTemplateSigns(text: string, problem: SyntaxProblem, line: string): boolean {
  const tagAt = text.search(FREE_TAG);
  if (tagAt >= 0 && !LONG_STRING.test(text.slice(0, tagAt))) return true;
  return line.search(BLOCK_TAG) >= 0 || stopsAt(PLACEHOLDER, text, problem);
}

/** What a text looks like, if not like a module with a mistake in it. These signs are weaker than a tag at the error. */
export function likenessOf(
  text: string,
  problem: SyntaxProblem,
  language: "python" | "javascript",
): string | undefined {
  const line = lineAround(text, problem.start).line.slice(0, SAMPLE_LENGTH);
  if (hasTemplateSigns(text, problem, line)) return "a template";
  if (stopsAt(ELLIPSIS, text, problem) || /<[a-z]+([ _-][a-z]+)+>/i.test(line)) return "an excerpt";
  const sample = text.slice(0, SAMPLE_LENGTH);
  const signs = SIGNS[language];
  return (signs.line.find(([, sign]) => sign.test(line)) ?? signs.start.find(([, sign]) => sign.test(sample)))?.[0];
}
