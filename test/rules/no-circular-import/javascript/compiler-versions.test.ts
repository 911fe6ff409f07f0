import { expect, test } from "vitest";
import { javascriptLayout } from "../../../../src/project/javascript/layout.js";
import { makeProject, workspaceAt } from "../../../support/project.js";
import { analyse, askNode, built, manifest } from "./support.js";

function project(range: string, options: object, sources: Record<string, string>) {
  return {
    "package.json": manifest({ scripts: { start: "node dist/main.js" }, devDependencies: { typescript: range } }),
    "tsconfig.json": JSON.stringify({ compilerOptions: { types: [], noLib: true, outDir: "dist", ...options } }),
    ...sources,
  };
}

const locking = (version: string) => ({
  "package-lock.json": JSON.stringify({ packages: { "node_modules/typescript": { version } } }),
});
const placesIn = (files) => analyse(makeProject(files)).errors.map(({ file, line }) => `${file}:${line}`);

const THROUGH_A_BARREL = {
  "main.ts": 'import "./all.js";',
  "all.ts": 'export * from "./early.js";\nexport * from "./late.js";',
  "early.ts": 'import { late } from "./all.js";\nlate();',
  "late.ts": "export function late() {}",
};

test("from TypeScript 6, the output is an ES module unless the config says otherwise", () => {
  const files = project("^6.0.0", {}, THROUGH_A_BARREL);
  const compiled = project("^6.0.0", { module: "commonjs" }, THROUGH_A_BARREL);
  expect(built(files)["all.js"]).toMatch(/^export \*/);
  const [crashes] = askNode([{ files: compiled, starts: ["main.ts"] }]);
  expect(crashes["main.ts"].file).toBe("early.js");

  expect(placesIn(files)).toEqual([]);
  expect(placesIn(compiled)).toEqual(["early.ts:2"]);
  expect(placesIn(project("^5.9.0", {}, THROUGH_A_BARREL))).toEqual(["early.ts:2"]);
  expect(placesIn({ ...project(">=5", {}, THROUGH_A_BARREL), ...locking("6.0.3") })).toEqual([]);
});

test("from TypeScript 6, a const stays one, and a namespace import is a copy", () => {
  const early = {
    "main.ts": 'import "./b.js";\nconst x = 1;\nexport function f() { return x; }',
    "b.ts": 'import { f } from "./main.js";\nf();',
  };
  const copied = {
    "main.ts": 'require("./a.js");\nrequire("./b.js").use();',
    "a.ts": 'require("./b.js");\nexports.f = () => {};',
    "b.ts": 'import * as a from "./a.js";\nexport function use() { a.f(); }',
  };
  const projectsAt = (range) => [early, copied].map((sources) => project(range, { module: "commonjs" }, sources));
  const crashes = askNode(projectsAt("^6.0.0").map((files) => ({ files, starts: ["main.ts"] })));
  expect(crashes.map((each) => each["main.ts"].file)).toEqual(["main.js", "b.js"]);
  expect(projectsAt("^6.0.0").map(placesIn)).toEqual([["main.ts:3"], ["b.ts:2"]]);
  expect(projectsAt("^5.9.0").map(placesIn)).toEqual([[], []]);
});

test("from TypeScript 6, the output mirrors the config's folder", () => {
  const outputAt = (range) =>
    javascriptLayout(workspaceAt(makeProject(project(range, {}, { "src/a.ts": "" })))).outputOf("src/a.ts");
  expect(Object.keys(built(project("^6.0.0", {}, { "src/a.ts": "" })))).toContain("src/a.js");
  expect(["^6.0.0", "^5.9.0"].map(outputAt)).toEqual(["dist/src/a.js", "dist/a.js"]);
});

test("the locked version decides whether tsc exports functions late", () => {
  const sources = {
    "main.ts": 'import "./b.js";\nexport function f() {}',
    "b.ts": 'import { f } from "./main.js";\nf();',
  };
  const placesAt = (version) =>
    placesIn({ ...project("^5.0.0", { module: "commonjs" }, sources), ...locking(version) });
  expect(["5.4.5", "5.5.2"].map(placesAt)).toEqual([["b.ts:2"], []]);
});
