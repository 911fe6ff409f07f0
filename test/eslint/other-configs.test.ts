import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { makeProject, repository, run, writeFiles } from "../support/project.js";

const FILES = {
  "package.json": "{}",
  "tsconfig.json": '{ "compilerOptions": { "strict": true, "lib": ["es5"], "types": [] }, "include": ["src"] }',
  "src/save.ts": "export const draft: any = 1;\n",
  "src/CartList.vue": '<template><p v-for="a in 3">{{ a }}</p></template>\n',
  "tools/random.py": "SEED = 1\n",
  "tools/draw.py": "#!/usr/bin/env python\nimport random\nrandom.random()\n",
  "env/pyvenv.cfg": "",
  "env/broken.py": "(",
};

/** `IMPORT` and `SPREAD` stand for the two lines that `init` prints. Each has the findings of its own rules. */
const CONFIGS = [
  {
    name: "eslint.config.cjs",
    beside: "every rule of typescript-eslint, with types",
    text: `
      const tseslint = require("typescript-eslint");
      IMPORT
      module.exports = tseslint.config(
        SPREAD
        { ignores: ["eslint.config.cjs"] },
        tseslint.configs.all,
        { languageOptions: { parserOptions: { projectService: true } } },
      );`,
    own: ["src/save.ts @typescript-eslint/no-explicit-any"],
  },
  {
    name: "eslint.config.mjs",
    beside: "Vue's",
    text: `
      import { defineConfigWithVueTs, vueTsConfigs } from "@vue/eslint-config-typescript";
      import vue from "eslint-plugin-vue";
      IMPORT
      export default defineConfigWithVueTs(
        SPREAD
        vue.configs["flat/essential"],
        vueTsConfigs.recommendedTypeChecked,
        { rules: { "vue/no-ref-object-reactivity-loss": "error" } },
      );`,
    own: ["src/CartList.vue vue/require-v-for-key", "src/save.ts @typescript-eslint/no-explicit-any"],
  },
  {
    name: "eslint.config.mjs",
    beside: "Next's rules",
    text: `
      import next from "@next/eslint-plugin-next";
      IMPORT
      export default [
        SPREAD
        next.configs["core-web-vitals"],
      ];`,
    files: { "pages/index.jsx": 'export default () => <img src="a.png" />;\n' },
    own: ["pages/index.jsx @next/next/no-img-element"],
  },
];

/** The package is linked, as `npm install PATH` leaves it. */
function linkedProject(files: Record<string, string>) {
  const root = makeProject(files);
  fs.mkdirSync(path.join(root, "node_modules"));
  fs.symlinkSync(repository, path.join(root, "node_modules/eslint-plugin-hermetic"));
  for (const name of ["typescript-eslint", "eslint-plugin-vue", "@vue", "@next"]) {
    fs.symlinkSync(path.join(repository, "node_modules", name), path.join(root, "node_modules", name));
  }
  return root;
}

describe.each(CONFIGS)("beside $beside", ({ name, text, files, own }) => {
  it.each(["eslint9", "eslint"])("what init prints adds our findings and changes no other, under %s", (eslint) => {
    const root = linkedProject({ ...FILES, ...files, [name]: text });
    const advice = run(root, `node ${repository}/dist/src/cli/main.js init`).stdout.split("\n");
    const lineWith = (words: string) => advice.find((line) => line.includes(words));
    writeFiles(root, {
      [name]: text.replace("IMPORT", lineWith("eslint-plugin-hermetic")).replace("SPREAD", lineWith(".configs.")),
    });

    const { stdout, stderr } = run(root, `node ${repository}/node_modules/${eslint}/bin/eslint.js -f json .`);
    expect(stderr).toBe("");
    const found = JSON.parse(stdout).flatMap(({ filePath, messages }) =>
      messages.map(({ ruleId }) => `${path.relative(root, filePath)} ${ruleId}`),
    );
    expect(found.sort()).toEqual([...own, "tools/random.py hermetic/no-module-shadowing"]);
  });
});

it("gives require() the plugin that import gives", () => {
  const root = linkedProject({
    "load.cjs": `
      const required = require("eslint-plugin-hermetic");
      import("eslint-plugin-hermetic").then((imported) => {
        console.log(required === imported.default, required.default === required);
      });`,
  });
  expect(run(root, "node load.cjs").output).toBe("true true\n");
});
