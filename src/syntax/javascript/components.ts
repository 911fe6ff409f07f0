/** Finds the script blocks of Vue's and Svelte's component files. */
import { createRequire } from "node:module";
import type * as Html from "htmlparser2";
import type { Span } from "../../model/location.js";

const require = createRequire(import.meta.url);

/** The span is that of its content. */
export interface ScriptBlock extends Span {
  /** It runs for each instance of the component, and only its imports run at load. */
  isPerInstance: boolean;
  /** The file that holds the content instead. */
  source?: Span & { specifier: string };
}

export interface Component {
  framework: "vue" | "svelte";
  /** The blocks' `lang`, which is also an extension. */
  language: string;
  blocks: ScriptBlock[];
  /** The file with all but the blocks blanked out, so that each offset and line stays as it is. */
  script: string;
  /** The rest of the file, without its comments and plain text. */
  markup: string;
}

export function isComponent(file: string): boolean {
  return /\.(vue|svelte)$/.test(file);
}

const blank = (text: string): string => text.replace(/[^\r\n]/g, " ");

function scriptOf(text: string, blocks: Span[]): string {
  let script = "";
  for (const { start, end } of blocks) {
    // A block's last statement must not run on into the next block.
    script += blank(text.slice(script.length, start)) + text.slice(start, end) + (text[end] === "<" ? ";" : "");
  }
  return script + blank(text.slice(script.length));
}

function sourceIn(text: string, tag: Span, specifier: string): ScriptBlock["source"] {
  const start = text.indexOf(specifier, tag.start) - 1;
  return { specifier, start, end: start + specifier.length + 2 };
}

export function splitComponent(file: string, text: string): Component {
  const framework = file.endsWith(".vue") ? "vue" : "svelte";
  const blocks: ScriptBlock[] = [];
  const markup: string[] = [];
  const openTags: string[] = [];
  let language = "js";
  let block: ScriptBlock | undefined;

  // An expression such as `a<b` passes for a tag that is never closed, so depth alone would lose a later block.
  const isTopLevel = (start: number): boolean =>
    openTags.length === 0 ||
    (/[\r\n]/.test(text.charAt(start - 1)) && !openTags.some((tag) => tag === "template" || tag === "svelte:head"));

  const { Parser } = require("htmlparser2") as typeof Html;
  const parser: Html.Parser = new Parser(
    {
      onopentag(name, attributes) {
        const tag = { start: parser.startIndex, end: parser.endIndex + 1 };
        if (name === "script" && isTopLevel(tag.start)) {
          const { lang = "js", src, context } = attributes;
          if (lang !== "js") language = lang === "typescript" ? "ts" : lang;
          const isPerInstance =
            framework === "vue" ? "setup" in attributes : !("module" in attributes) && context !== "module";
          block = { start: tag.end, end: tag.end, isPerInstance, source: src ? sourceIn(text, tag, src) : undefined };
          blocks.push(block);
        } else markup.push(text.slice(tag.start, tag.end));
        openTags.push(name);
      },
      ontext(content) {
        if (block) block.end += content.length;
        else if (framework === "svelte" || /[{}<(]/.test(content)) markup.push(content);
      },
      onclosetag() {
        openTags.pop();
        block = undefined;
      },
    },
    { decodeEntities: false, recognizeSelfClosing: true, lowerCaseTags: false },
  );
  parser.end(text);
  return { framework, language, blocks, script: scriptOf(text, blocks), markup: markup.join(" ") };
}
