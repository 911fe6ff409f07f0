import { Disk } from "../disk.js";
import { javascriptSyntaxErrorIn } from "./facts.js";

/** A tag of Django, Jinja, Liquid or Go. JSX has `={{`, which is none. */
const TEMPLATE_TAG = /\{%-? *\w.{0,200}%\}|(?<!=)\{\{-? *[\w.$].{0,200}\}\}/;

/** A `.js` file that only becomes JavaScript when it is rendered: its first syntax error is at a template's tag. */
export function isJavaScriptTemplate(root: string, file: string): boolean {
  const text = file.endsWith(".js") ? new Disk(root).read(file) : undefined;
  if (text === undefined || !TEMPLATE_TAG.test(text)) return false;
  const problem = javascriptSyntaxErrorIn(root, file, text);
  if (!problem || problem.isLimit) return false;
  const end = text.indexOf("\n", problem.start);
  return TEMPLATE_TAG.test(text.slice(text.lastIndexOf("\n", problem.start) + 1, end < 0 ? undefined : end));
}
