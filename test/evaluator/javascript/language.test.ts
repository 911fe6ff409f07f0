import path from "node:path";
import { beforeAll, expect, it } from "vitest";
import { javascriptInterpreter } from "../../../src/evaluator/javascript/interpreter.js";
import { CALLS_IT, DOES_NOT, PRELUDE, SUPPORT } from "./cases.js";
import { makeProject, repository, run, workspaceAt } from "../../support/project.js";

const cases = [
  ...Object.entries(CALLS_IT).map(([name, code]) => ({ name, code, calls: true })),
  ...Object.entries(DOES_NOT).map(([name, code]) => ({ name, code, calls: false })),
].map((entry, index) => ({ ...entry, file: `case-${index}.ts` }));

const LOAD_EACH = `
  (async () => {
    const observed = {};
    for (const file of process.argv.slice(2)) {
      globalThis.queries = 0;
      require("./" + file);
      await new Promise((resolve) => setImmediate(resolve));
      observed[file] = globalThis.queries > 0;
    }
    console.log(JSON.stringify(observed));
  })();
`;

let observed, interpreter;

beforeAll(() => {
  const root = makeProject({
    ...SUPPORT,
    ...Object.fromEntries(cases.map(({ file, code }) => [file, PRELUDE + code])),
    "tsconfig.json": JSON.stringify({
      compilerOptions: {
        module: "CommonJS",
        target: "ES2022",
        experimentalDecorators: true,
        allowJs: true,
        esModuleInterop: true,
        noCheck: true,
        outDir: "out",
        types: [],
      },
    }),
    "out/load-each.js": LOAD_EACH,
  });
  const compiled = cases.map(({ file }) => file.replace(".ts", ".js"));
  const result = run(
    root,
    `"${path.join(repository, "node_modules/.bin/tsc")}" && node out/load-each.js ${compiled.join(" ")}`,
  );
  expect(result.status, result.output).toBe(0);
  observed = JSON.parse(result.stdout);
  interpreter = javascriptInterpreter(workspaceAt(root, { databaseFunctions: ["probe.ts#query"] }));
});

it.each(cases)("agrees with Node on $name", ({ file, calls }) => {
  expect(observed[file.replace(".ts", ".js")]).toBe(calls);
  const uses = interpreter.load(interpreter.layout.moduleOf(file)).databaseUses;
  expect(calls ? uses.some(({ conditional }) => !conditional) : uses.length > 0).toBe(calls);
});
