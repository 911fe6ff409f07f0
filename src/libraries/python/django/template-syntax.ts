/** Django's template language, as far as its nesting. */
import { words } from "../../../model/names.js";

export interface TemplateNode {
  /** Empty for `{{ … }}`. */
  tag: string;
  args: string;
  /** For a tag that has an end tag. Its `else`, `elif` and `empty` are among them. */
  children?: TemplateNode[];
}

const TOKEN = /\{#.*?#\}|\{%\s*(comment|verbatim)\b[^]*?\{%\s*end\1\b.*?%\}|\{%\s*(\w+)(.*?)%\}|\{\{(.*?)\}\}/g;

export function parseTemplate(source: string): TemplateNode[] {
  const nodes: TemplateNode[] = [];
  for (const [, , tag, args = "", variable] of source.matchAll(TOKEN)) {
    if (variable !== undefined) nodes.push({ tag: "", args: variable.trim() });
    else if (tag?.startsWith("end")) {
      // Any library may add a tag with a body, and only its end shows that it has one.
      const opening = nodes.findLast((node) => node.tag === tag.slice("end".length) && !node.children);
      if (opening) opening.children = nodes.splice(nodes.lastIndexOf(opening) + 1);
    } else if (tag !== undefined) nodes.push({ tag, args: args.trim() });
  }
  return nodes;
}

/** The text of a tag's first argument, if that is quoted and has no filter. */
export function quotedName({ args }: TemplateNode): string | undefined {
  return /^(["'])([^"']+)\1$/.exec(words(args)[0] ?? "")?.[2];
}
