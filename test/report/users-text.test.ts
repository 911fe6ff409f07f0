import { marked } from "marked";
import { expect, it } from "vitest";
import { graphFormats } from "../../src/report/graph/formats.js";
import { plain } from "../../src/report/sarif/messages.js";
import { configWith, ESLINT, HERMETIC } from "../support/cli.js";
import { makeProject, run } from "../support/project.js";

const root = makeProject({
  "eslint.config.mjs": configWith(),
  "package.json": '{ "type": "module", "scripts": { "test": "vitest run" } }',
  "tax.test.js": 'import { it } from "vitest";\nimport "./a\u001b[31m\u202e.js";\nit("adds", () => {});\n',
  "cart.tests.js": 'import { it } from "vitest";\nit("\\x1b[31m\\u202e", () => {});\n',
  "a\u001b[31m\u202e.js": "export {};\n",
});

it.each([
  ...[
    "check",
    "check -f concise",
    "check -f stylish",
    "check -f github",
    "check -f json",
    "check -f sarif",
    "graph",
    "graph -f mermaid",
    "graph -f json",
  ].map((args) => `${HERMETIC} ${args}`),
  `${HERMETIC} explain a*.js`,
  `${HERMETIC} check "$(printf 'gone\\033[31m')"`,
  `${ESLINT} .`,
])("shows control characters as escapes: %#", (command) => {
  const { output } = run(root, command, { NO_COLOR: "1" });
  expect(output).toContain("u001b");
  expect(output.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
});

function graphOf(name: string, format: string) {
  const lines = graphFormats
    .get(format)({ nodes: [name], edges: [], tangles: [] })
    .split("\n");
  return lines
    .filter((line) => line.includes('"'))
    .at(-1)
    .trim();
}

it.each([
  ["shop/my_cart.py", '"shop/my_cart.py";', 'n0["shop/my_cart.py"]'],
  ['a"]\nb', '"a\\"]\\\\nb";', 'n0["a#34;#93;#92;nb"]'],
  ["\\N&lt;<b>", '"\\\\N&amp;lt;<b>";', 'n0["#92;N#38;lt#59;#60;b#62;"]'],
  ["__a__ $$b$$ %%", '"__a__ $$b$$ %%";', 'n0["#95;#95;a_#95; #36;#36;b#36;#36; #37;#37;"]'],
])("writes the node %j as text in DOT and Mermaid", (name, dot, mermaid) => {
  expect([graphOf(name, "dot"), graphOf(name, "mermaid")]).toEqual([dot, mermaid]);
});

const ENTITIES = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&quot;": '"', "&#39;": "'" };

it.each([
  "see [this](https://example.com) and ![that](a.png)",
  "<img src=a> &amp; www.example.com",
  "shop/__init__.py is *not* ~~here~~",
  "# one ` tick",
  "1. first",
])("SARIF's Markdown for %j renders as that text", (message) => {
  const [, html] = /^<p>([^<]*)<\/p>\n$/.exec(marked.parse(plain(message).markdown));
  expect(html.replace(/&#?\w+;/g, (entity) => ENTITIES[entity])).toBe(message);
});

it("keeps a message's code spans, and adds no Markdown where the text is safe", () => {
  expect(plain("`__init__.py` in my_app")).toEqual({ text: "`__init__.py` in my_app" });
});
