/** The `<script>` elements of a page. */
import { createRequire } from "node:module";
import type * as Html from "htmlparser2";

const require = createRequire(import.meta.url);

export interface PageScript {
  /** Its `src`, without a query. */
  source?: string;
  isModule: boolean;
  code: string;
}

export function scriptsOfPage(text: string): PageScript[] {
  const scripts: PageScript[] = [];
  let open: PageScript | undefined;
  const { Parser } = require("htmlparser2") as typeof Html;
  new Parser(
    {
      onopentag(name, { src, type }) {
        if (name !== "script") return;
        open = { source: src?.replace(/\?.*/s, ""), isModule: type === "module", code: "" };
        scripts.push(open);
      },
      ontext(content) {
        if (open) open.code += content;
      },
      onclosetag() {
        open = undefined;
      },
    },
    { recognizeSelfClosing: true },
  ).end(text);
  return scripts;
}
