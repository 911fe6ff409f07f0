import path from "node:path";
import * as svelteParser from "svelte-eslint-parser";
import { beforeAll, describe, expect, it } from "vitest";
import vueParser from "vue-eslint-parser";
import { HERMETIC } from "../../../support/cli.js";
import { lint } from "../../../support/lint.js";
import { makeProject, run } from "../../../support/project.js";
import { ESM } from "./support.js";

const routesTo = (component: string) => ({
  ...ESM,
  "main.js": 'import "./routes.js";\n',
  "routes.js": `import Page from "./${component}";\nexport const HOME = "/";\nexport class Route {}\nexport const pages = [Page];\n`,
});
const vue = (text: string) => ({ ...routesTo("Page.vue"), "Page.vue": text });
const svelte = (text: string) => ({ ...routesTo("Page.svelte"), "Page.svelte": text });
const IMPORT = 'import { HOME } from "./routes.js";';
const EARLY = { "link.js": `${IMPORT}\nexport const HomeLink = HOME.length;\n` };
const tree = (child: string) => ({
  ...vue('<script>\nimport Row from "./Row.vue";\nexport default { components: { Row } };\n</script>\n'),
  "Row.vue": `<script${child}\n</script>\n`,
});

/** Each project, and where it reads a name too early. */
const CASES = {
  "vue-script": [
    vue(
      `<template>\n  <p>{{ a < b }}</p>\n</template>\n<script>\n${IMPORT}\nconst home = HOME;\nexport default {};\n</script>\n`,
    ),
    "Page.vue:6:14",
  ],
  "vue-setup": [vue(`<script setup>\n${IMPORT}\nconst home = HOME;\n</script>\n`)],
  "vue-props": [
    vue(`<script setup>\n${IMPORT}\ndefineProps({ to: { default: HOME } });\n</script>\n`),
    "Page.vue:3:30",
  ],
  "vue-typed-props": [
    vue(
      `<script setup lang="ts" generic="T extends Array<string>">\n${IMPORT}\nconst props = withDefaults(defineProps<{ to?: string }>(), { to: HOME });\n</script>\n`,
    ),
    "Page.vue:3:66",
  ],
  "vue-lazy-props": [vue(`<script setup>\n${IMPORT}\ndefineProps({ to: { default: () => HOME } });\n</script>\n`)],
  "vue-both-blocks": [
    vue(`<script setup>\r\n${IMPORT}\r\nHOME\r\n</script>\r\n<script>\r\n[HOME].at(0);\r\n</script>\r\n`),
    "Page.vue:6:2",
  ],
  "vue-comment": [vue(`<!--\n<script>\n${IMPORT}\nHOME;\n</script>\n-->\n<script>\nexport default {};\n</script>\n`)],
  "vue-source": [
    { ...vue('<script src="./page.js"></script>\n'), "page.js": `${IMPORT}\nexport default { to: HOME };\n` },
    "page.js:2:22",
  ],
  "vue-import-for-template": [
    {
      ...vue(
        '<script setup lang="ts">\nimport { HomeLink } from "./link.js";\n</script>\n<template><home-link /></template>\n',
      ),
      ...EARLY,
    },
    "link.js:2:25",
  ],
  "vue-import-for-types": [
    {
      ...vue(
        '<script setup lang="ts">\nimport { HomeLink } from "./link.js";\nlet link: typeof HomeLink;\n</script>\n<template><p>HomeLink</p></template>\n',
      ),
      ...EARLY,
    },
  ],
  "vue-tree": [tree('>\nimport Page from "./Page.vue";\nexport default { components: { Page } };'), "Row.vue:3:32"],
  "vue-tree-in-setup": [tree(' setup>\nimport Page from "./Page.vue";\nconst nested = Page;')],
  "svelte-module": [
    svelte(`{#if 1<2}on{/if}\n<script module>\n${IMPORT}\nexport const home = HOME;\n</script>\n`),
    "Page.svelte:4:21",
  ],
  "svelte-context": [svelte(`<script context="module">\n${IMPORT}\nHOME.at(0);\n</script>\n`), "Page.svelte:3:1"],
  "svelte-instance": [svelte(`<script>\n${IMPORT}\nexport let to = HOME;\n$: size = HOME.length;\n</script>\n{to}\n`)],
  "svelte-head": [
    svelte(`<svelte:head>\n<script type="text/plain" module>\n${IMPORT}\nHOME;\n</script>\n</svelte:head>\n`),
  ],
  "svelte-import": [
    { ...svelte('<script lang="ts">\nimport { HomeLink } from "./link.js";\n</script>\n{HomeLink}\n'), ...EARLY },
    "link.js:2:25",
  ],
};

const within = (folder: string, files) =>
  Object.fromEntries(Object.entries(files).map(([file, text]) => [`${folder}/${file}`, text]));
const everyProject = Object.assign({}, ...Object.entries(CASES).map(([name, [files]]) => within(name, files)));
const PLACES = Object.entries(CASES)
  .flatMap(([name, [, place]]) => (place ? `${name}/${place}` : []))
  .sort();

const PARSERS = [
  {
    files: ["**/*.vue"],
    languageOptions: { parser: vueParser, parserOptions: { parser: { ts: "@typescript-eslint/parser" } } },
  },
  {
    files: ["**/*.svelte"],
    languageOptions: { parser: svelteParser, parserOptions: { parser: "@typescript-eslint/parser" } },
  },
];
const placesOf = (messages) => messages.map(({ file, line, column }) => `${file}:${line}:${column}`).sort();

describe("a cycle through a component", () => {
  let root: string;
  beforeAll(() => {
    root = makeProject(everyProject);
  });

  it("crashes where the case says so, once the real compiler has made a module of it", () => {
    const { output } = run(makeProject(everyProject), `node ${path.join(import.meta.dirname, "load-components.mjs")}`);
    const crash = expect.stringMatching(/^Cannot access '\w+' before initialization$/);
    const verdicts = Object.entries(CASES).map(([name, [, place]]) => [name, place ? crash : null]);
    expect(JSON.parse(output)).toEqual(Object.fromEntries(verdicts));
  });

  it("is reported at its place under the user's own parsers", async () => {
    expect(placesOf(await lint(root, { rule: "no-circular-import", config: PARSERS }))).toEqual(PLACES);
  });

  it("leaves components alone where ESLint has no parser for them", async () => {
    expect(placesOf(await lint(root, { rule: "no-circular-import" }))).toEqual(
      PLACES.filter((it) => it.includes(".js:")),
    );
  });

  it("is reported by the command with no parser, which obeys a directive and passes a script that it cannot read", () => {
    const page = (comment: string) =>
      svelte(`<script module lang="ts">\n${IMPORT}\n${comment}\nHOME.at(0);\n</script>\n`);
    const project = makeProject({
      ...page(""),
      ...within("silenced", page("// eslint-disable-next-line hermetic/no-circular-import")),
      "Old.vue": '<script lang="coffee">\nsquare = (x) -> x * x\n</script>\n',
      "Broken.vue": "<script>\nexport default {\n</script>\n",
    });
    const { status, output } = run(project, `${HERMETIC} check -f stylish`);
    expect(output).toMatchInlineSnapshot(`
      "Page.svelte
        4:1  error  Running main.js crashes here with "ReferenceError: Cannot access 'HOME' before initialization" (import cycle: routes.js → Page.svelte → routes.js). Move the shared code into a module of its own, or import inside the function that needs it.  hermetic/no-circular-import
            routes.js:1:18   routes.js imports Page.svelte
            Page.svelte:4:1  routes.js has not finished loading

      1 problem (1 error, 0 warnings)
      "
    `);
    expect(status).toBe(1);
  });
});
