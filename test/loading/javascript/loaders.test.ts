import { expect, it } from "vitest";
import { loadersOf } from "../../../src/loading/loaders.js";
import { makeProject, workspaceAt } from "../../support/project.js";
import { holding, loadersIn } from "../support.js";

const MODULE = "export const a = 1;\n";
const COMMAND = "program stated command";
const EXPORTS = "imported conventional content";

it("reads commands, manifests and tools' configs", () => {
  const scripts = {
    start: "cross-env A=1 node -r ./preload.js --enable-source-maps dist/server preload.js",
    dev: "nodemon --watch src --exec 'ts-node -P tsconfig.json' src/dev.ts",
    loop: "nodemon --exec 'npm run loop'",
    both: `yarn concurrently "tsx watch src/worker.ts" "bun run src/bun.ts"`,
    test: "node --test src/a.test.ts && eslint src/plain.ts",
  };
  const exports = { ".": { types: "./dist/index.d.ts", default: "./dist/index.js" }, "./parts/*": "./dist/parts/*.js" };
  const expected = {
    "ecosystem.config.js": EXPORTS,
    "preload.js": EXPORTS,
    "prisma.config.ts": EXPORTS,
    "prisma/fill.ts": "databaseTool stated command",
    "prisma/seed.ts": "databaseTool stated command",
    "src/a.test.ts": "test stated runner",
    "src/bun.ts": COMMAND,
    "src/cli.ts": "program stated bin",
    "src/cron.ts": "program stated setting",
    "src/dev.ts": COMMAND,
    "src/index.ts": "imported stated main, imported stated export",
    "src/main.ts": COMMAND,
    "src/parts/a/b.ts": "imported assumed export",
    "src/plain.ts": EXPORTS,
    "src/queue.ts": COMMAND,
    "src/server.ts": COMMAND,
    "src/worker.ts": COMMAND,
    "tool.js": "program conventional shebang",
  };
  const files = {
    ...holding(MODULE, Object.keys(expected).join(" ")),
    "package.json": {
      scripts,
      exports,
      main: "dist",
      bin: { x: "dist/cli.js" },
      prisma: { seed: "tsx prisma/seed.ts" },
    },
    "tsconfig.json": { compilerOptions: { outDir: "dist" }, include: ["src"] },
    "prisma.config.ts": "export default defineConfig({ migrations: { seed: `tsx prisma/fill.ts` } });",
    "ecosystem.config.js": "module.exports = { apps: [{ script: './dist/queue.js' }] };",
    "nest-cli.json": {},
    "tool.js": "#!/usr/bin/env node\n",
  };
  expect(loadersIn(files, { entryPoints: ["src/cron.*"] })).toEqual(expected);
});

it("takes a framework's convention for one only where the package depends on the framework", () => {
  const files = holding(MODULE, "site/app/shop/page.tsx other/app/shop/page.tsx");
  expect(
    loadersIn({ ...files, "site/package.json": { dependencies: { next: "15" } }, "other/package.json": {} }),
  ).toEqual({
    "site/app/shop/page.tsx": "imported conventional tool",
    "other/app/shop/page.tsx": "imported assumed tool",
  });
});

it("counts the imports that run, and goes by names and contents only where nothing better is known", () => {
  expect(
    loadersIn({
      "package.json": { jest: { setupFiles: ["./prepare.js"] } },
      ...holding(MODULE, "prepare.js used.ts types.ts scripts/fill.ts test/fixtures/a.js type-tests/a.ts"),
      "start.ts": 'import { a } from "./used";\nimport { a as b } from "./types";\nlet c: typeof b = a;',
    }),
  ).toEqual({
    "prepare.js": "testSetup stated runner",
    "used.ts": "imported stated import",
    "types.ts": EXPORTS,
    "start.ts": "program conventional content",
    "scripts/fill.ts": "program assumed name",
    "test/fixtures/a.js": "data assumed name",
    "type-tests/a.ts": "typesOnly assumed name",
  });
});

it.each([
  ["app/templates/page.js", false],
  ["src/pages/demo/index.js", false],
  ["test/fixtures/app/page.js", true],
  ["examples/blog/app/page.js", true],
])("takes %s of a Next.js application for data: %s", (file, isData) => {
  const root = makeProject({ "package.json": '{ "dependencies": { "next": "15" } }', [file]: "export default 1;" });
  expect(loadersOf(workspaceAt(root), file).some(({ role }) => role === "data")).toBe(isData);
});
