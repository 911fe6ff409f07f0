import { expect, it } from "vitest";
import { MIN_BATCH } from "../../src/eslint/batch.js";
import { workspaceHolding } from "../../src/project/open.js";
import { lint } from "../support/lint.js";
import { makeProject, writeFiles } from "../support/project.js";

const CONNECTS = 'import pg from "pg";\nexport const client = new pg.Client();\nawait client.connect();\n';
const FAULTY = {
  "a/one.js": 'import { two } from "./two.js";\nexport const one = two + 1;\n',
  "a/two.js": 'import { one } from "./one.js";\nexport const two = one + 1;\n',
  "z/queries.js": `${CONNECTS}export const rows = await client.query("select * from books");\n`,
  "z/quiet.js": "export const quiet = 1;\n",
};

it("reports in a large run what it reports in a small one, and keeps only the answers", async () => {
  const plain = Array.from({ length: MIN_BATCH }, (_, index) => [`m/${index}.js`, `export const a = ${index};\n`]);
  const manifest = JSON.stringify({ type: "module", main: "a/one.js", dependencies: { pg: "8" } });
  const root = makeProject({ "package.json": manifest, ...FAULTY, ...Object.fromEntries(plain) });
  const wasShed = () => workspaceHolding(root, "a/one.js", FAULTY["a/one.js"]).computations.saved !== undefined;

  // The last folder asks a question that the first did not.
  const config = [
    { files: ["z/**"], rules: { "hermetic/no-import-time-query": ["error", { allowConnections: true }] } },
  ];
  const large = await lint(root, { config });
  expect(wasShed()).toBe(true);
  expect(new Set(large.map(({ file }) => file))).toEqual(new Set(["a/two.js", "z/queries.js"]));
  // Other settings make a workspace of their own.
  expect(await lint(root, { config, files: ["a", "z"], settings: { strict: false } })).toEqual(large);

  writeFiles(root, { "a/two.js": "export const two = 2;\n" });
  expect(await lint(root, { config })).toEqual(large.filter(({ file }) => file === "z/queries.js"));
});
