import fs from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { baselineRequestOf } from "../../src/cli/baseline-flags.js";
import { updateCounts } from "../../src/cli/suppressions-file.js";
import { configWith, ESLINT, HERMETIC } from "../support/cli.js";
import { makeProject, run, writeFiles } from "../support/project.js";

const RULE = "hermetic/no-import-time-query";
const queries = (count: number) => `import store\n${"ROWS = store.fetch()\n".repeat(count)}`;
const FILES = {
  ".git/HEAD": "",
  "hermetic.toml": 'database-functions = ["store.fetch"]\n',
  "store.py": "def fetch():\n    return []\n",
  "shop/__init__.py": "",
  "shop/a.py": queries(2),
  "shop/b.py": queries(1),
  "shop/c.py": queries(1),
};
const textIn = (root: string, name = "eslint-suppressions.json") => fs.readFileSync(path.join(root, name), "utf8");
const counts = (count: number) => ({ [RULE]: { count } });

function check(cwd: string, args = "") {
  const { status, stdout, stderr } = run(cwd, `${HERMETIC} check -f json ${args}`);
  const failed = JSON.parse(stdout || "[]").filter(({ errorCount }) => errorCount > 0);
  return [status, failed.map(({ filePath, errorCount }) => `${path.basename(filePath)} ${errorCount}`), stderr];
}

it("records from a subfolder what ESLint would, and then fails only on new errors", () => {
  const root = makeProject({
    ...FILES,
    "shop/soft/__init__.py": queries(1),
    "shop/soft/hermetic.toml": `${FILES["hermetic.toml"]}rules.no-import-time-query = "warn"\n`,
  });
  const shop = path.join(root, "shop");
  expect(check(shop, "--suppress-all")).toEqual([
    0,
    [],
    "Recorded 4 errors in ../eslint-suppressions.json.\n" +
      "Left out 1 warning: only errors fail a check, and only they are recorded.\n",
  ]);
  writeFiles(root, { "eslint.config.mjs": configWith() });
  expect(run(root, `${ESLINT} --suppress-all --suppressions-location theirs.json .`).status).toBe(0);
  expect(textIn(root)).toBe(textIn(root, "theirs.json"));

  // A config of its own does not take a named file away from the suppressions at the top.
  writeFiles(root, { "shop/eslint.config.mjs": configWith(), "shop/b.py": queries(2), "shop/c.py": "" });
  expect(check(shop, "a.py b.py c.py")).toEqual([1, ["b.py 2"], ""]);
});

it("prunes only what it has checked, and keeps other plugins' counts", () => {
  const recorded = {
    "gone.js": { "no-debugger": { count: 1 } },
    "shop/a.py": counts(5),
    "shop/b.py": counts(5),
    "shop/broken.py": counts(1),
    "web/a.js": { ...counts(1), "no-debugger": { count: 1 } },
  };
  const root = makeProject({
    ...FILES,
    "shop/broken.py": "def f(:\n",
    "web/a.js": "debugger;\n",
    "ci/known.json": `${JSON.stringify(recorded)}\n`,
  });
  const args = "--prune-suppressions --suppressions-location ci/known.json shop/a.py shop/broken.py shop/c.py web";
  expect(check(root, args)).toEqual([1, ["broken.py 1", "c.py 1"], "Pruned 5 errors from ci/known.json.\n"]);
  const left = { ...recorded, "gone.js": undefined, "shop/a.py": counts(2), "web/a.js": recorded["gone.js"] };
  expect(textIn(root, "ci/known.json")).toBe(`${JSON.stringify(left, undefined, 2)}\n`);
});

it("loses nothing to batches that run side by side", () => {
  const root = makeProject(FILES);
  const batches = [
    "a.py --suppress-all",
    "b.py --suppress-rule no-import-time-query",
    "c.py --suppress-rule no-circular-import",
  ];
  run(root, `${batches.map((args) => `${HERMETIC} check shop/${args} &`).join(" ")} wait`);
  expect(JSON.parse(textIn(root))).toEqual({ "shop/a.py": counts(2), "shop/b.py": counts(1) });
});

it("waits for another run's lock, and takes over one that was abandoned", async () => {
  const root = makeProject({});
  const [file, lock] = ["known.json", ".known.json.hermetic-lock"].map((name) => path.join(root, name));
  fs.mkdirSync(lock);
  const waiting = updateCounts(file, (all) => all.set("b.py", new Map([[RULE, 1]])));
  fs.writeFileSync(file, JSON.stringify({ "a.py": counts(2) }));
  fs.utimesSync(lock, 0, 0);
  await waiting;
  expect(JSON.parse(textIn(root, "known.json"))).toEqual({ "a.py": counts(2), "b.py": counts(1) });
  expect(fs.readdirSync(root)).toEqual(["known.json"]);
});

it.each([
  [
    { "suppress-all": true, "prune-suppressions": true },
    "--suppress-all and --prune-suppressions cannot be used together.",
  ],
  [{ "suppress-all": true, diff: true }, "--suppress-all and --diff cannot be used together."],
  [{ "suppressions-location": "missing.json" }, "missing.json does not exist. --suppress-all makes it."],
  [{ "suppressions-location": "." }, '--suppressions-location takes a file, but "." is a folder.'],
])("refuses %j", (flags, message) => {
  expect(() => baselineRequestOf(flags)).toThrow(new Error(message));
});
