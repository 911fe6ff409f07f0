import { describe, expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject, run } from "../../../support/project.js";

const packageOf = (name: string, exports: Record<string, string>) => ({
  [`node_modules/${name}/package.json`]: '{ "type": "module", "exports": { "./*": "./*.js" } }',
  ...Object.fromEntries(Object.entries(exports).map(([file, text]) => [`node_modules/${name}/${file}.js`, text])),
});

/** Node loads each module with what the framework sets for its build, and the query prints its module's name. */
const SUPPORT = {
  ...packageOf("next", { constants: 'export const PHASE_PRODUCTION_BUILD = "phase-production-build";' }),
  ...packageOf("$app", { environment: "export const building = true, dev = false;" }),
  "src/db.js": "export function query(name) { console.log(name); }",
  "src/phase.js": 'export const isBuild = () => process.env.NEXT_PHASE === "phase-production-build";',
};
const PRELUDE = `import { building, dev } from "$app/environment";
import { PHASE_PRODUCTION_BUILD } from "next/constants";
import { query } from "./db.js";
import { isBuild } from "./phase.js";
`;

describe.each([
  {
    occasion: "next build",
    dependencies: { next: "15" },
    env: { NEXT_PHASE: "phase-production-build", NODE_ENV: "production", IS_BUILD: "1", BUILDING: "true" },
    guards: [
      'if (process.env.NEXT_PHASE !== "phase-production-build") QUERY',
      "if (process.env.NEXT_PHASE !== PHASE_PRODUCTION_BUILD) QUERY",
      'const { NEXT_PHASE } = process.env;\nif (!NEXT_PHASE?.includes("build")) QUERY',
      "export const rows = isBuild() ? [] : QUERY",
      "async function start() { if (isBuild()) return; QUERY }\nstart();",
      'if (process.env.IS_BUILD !== "1") QUERY',
      "if (!process.env.BUILDING) QUERY",
      'if (process.env.NODE_ENV !== "test" && process.env.NODE_ENV !== "production") QUERY',
    ],
    others: ["if (isBuild()) QUERY", 'if (process.env.NODE_ENV !== "test") QUERY', "if (!process.env.BUILD_ID) QUERY"],
  },
  {
    occasion: "SvelteKit's build",
    dependencies: { "@sveltejs/kit": "2" },
    env: {},
    guards: ["if (!building) QUERY", "building || QUERY", "if (!building && !dev) QUERY"],
    others: ["if (building) QUERY", "if (!dev) QUERY"],
  },
  {
    occasion: "tests",
    dependencies: {},
    env: { NODE_ENV: "test", VITEST: "true", IS_TEST: "true" },
    guards: [
      'if (process.env.NODE_ENV !== "test") QUERY',
      'if (!["test", "ci"].includes(process.env.NODE_ENV)) QUERY',
      "if (!process.env.VITEST) QUERY",
      'if (process.env.IS_TEST !== "true") QUERY',
    ],
    others: ['if (process.env.NODE_ENV !== "production") QUERY', "if (!process.env.LENDING_OFFLINE) QUERY"],
  },
])("a guard against $occasion", ({ dependencies, env, guards, others }) => {
  it("counts, and no other condition does", async () => {
    const modules = [...guards, ...others].map((code, index) => ({ code, file: `src/case-${index}.js` }));
    const root = makeProject({
      ...SUPPORT,
      ...Object.fromEntries(
        modules.map(({ code, file }) => [file, PRELUDE + code.replace("QUERY", `query("${file}");`)]),
      ),
      "src/all.js": `${modules.map(({ file }) => `import "../${file}";\n`).join("")}export const all = 1;`,
      "package.json": JSON.stringify({ type: "module", dependencies }),
    });
    const codeOf = (files: string[]) => modules.filter(({ file }) => files.includes(file)).map(({ code }) => code);
    const messages = await lint(root, {
      rule: "no-import-time-query",
      settings: { databaseFunctions: ["src/db.js#query"] },
    });
    expect(codeOf(run(root, "node src/all.js", env).stdout.split("\n"))).toEqual(others);
    expect(codeOf(messages.map(({ file }) => file))).toEqual(others);
  });
});

it("honours a main guard in any spelling, and a flag of the program's own", async () => {
  const guards = [
    String.raw`if (import.meta.url.endsWith(process.argv[1].replace(/\\/g, "/"))) QUERY`,
    String.raw`const entry = process.argv[1];
      const isMain = /case-\d+\.js$/.test(entry);
      if (isMain) QUERY`,
    "function start() { if (decodeURI(import.meta.url) === `file://${process.argv[1]}`) QUERY }\nstart();",
    'if (process.argv.includes("--seed")) QUERY',
    'const [command] = process.argv.slice(2);\nif (command === "seed") QUERY',
  ];
  const others = [
    'if (!process.argv.includes("--offline")) QUERY',
    String.raw`if (/seed\.js$/.test(process.argv[1])) console.error("seeding"); else QUERY`,
  ];
  const modules = [...guards, ...others].map((code, index) => ({ code, file: `src/case-${index}.js` }));
  const textOf = ({ code, file }) => `import { query } from "./db.js";\n${code.replace("QUERY", `query("${file}");`)}`;
  const root = makeProject({
    "src/db.js": SUPPORT["src/db.js"],
    ...Object.fromEntries(modules.map((each) => [each.file, textOf(each)])),
    "src/all.js": modules.map(({ file }) => `import "../${file}";\n`).join(""),
    "package.json": '{ "type": "module" }',
  });
  const codeOf = (files: string[]) => modules.filter(({ file }) => files.includes(file)).map(({ code }) => code);
  const messages = await lint(root, { settings: { databaseFunctions: ["src/db.js#query"] } });
  expect(codeOf(run(root, "node src/all.js").stdout.split("\n"))).toEqual(others);
  expect(codeOf(messages.map(({ file }) => file))).toEqual(others);
});
