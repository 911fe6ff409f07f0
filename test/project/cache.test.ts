import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { isExcluded } from "../../src/eslint/ignores.js";
import { projectStamp } from "../../src/eslint/project-stamp.js";
import { MIN_NEW_SHAPES } from "../../src/project/cache/python-shapes.js";
import { makeProject, repository, run, writeFiles } from "../support/project.js";
import { applyCommit, commit, makeChangingProject } from "./changing-project.js";

const CLI = path.join(repository, "dist/src/cli/main.js");
const WITH_CACHE = { HERMETIC_NO_CACHE: "" };
const BANNER = { "books/banner.py": "from . import texts\nTEXT = texts.greeting()\n" };
const QUIET = { "books/texts.py": "def greeting():\n    return 'hello'\n" };
const QUERYING = { "books/texts.py": "from . import desk\ndef greeting():\n    return desk.stock()\n" };

const brief = (root, results) =>
  results.flatMap(({ filePath, messages }) =>
    messages.map(({ line, message }) => `${path.relative(root, filePath)}:${line} ${message}`),
  );

function check(root, flags = "") {
  const { stdout, status, output } = run(root, `node "${CLI}" check --no-config -f json ${flags}`, WITH_CACHE);
  expect(status, output).toBeLessThan(2);
  return brief(root, JSON.parse(stdout));
}

const entriesOf = (root) =>
  fs.readdirSync(path.join(root, ".hermetic_cache")).map((name) => path.join(root, ".hermetic_cache", name));
const stamps = (root) => entriesOf(root).map((entry) => `${entry} ${fs.statSync(entry).ino}`);

it("keeps out of git's sight, is reused as it is, and is not written under --no-cache", () => {
  const root = makeProject({ ...BANNER, ...QUERYING }, "lending");
  run(root, "git init -q && git add -A");
  const before = run(root, "git status --porcelain").stdout;
  const fresh = check(root, "--no-cache");
  expect(fresh).toHaveLength(1);
  expect(fs.existsSync(path.join(root, ".hermetic_cache"))).toBe(false);

  expect(check(root)).toEqual(fresh);
  const written = stamps(root);
  expect(check(root)).toEqual(fresh);
  expect(stamps(root)).toEqual(written);
  expect(run(root, "git status --porcelain").stdout).toBe(before);
});

it("is rebuilt when it is damaged, and skipped when it cannot be written", () => {
  const root = makeProject({ ...BANNER, ...QUERYING }, "lending");
  const fresh = check(root);
  entriesOf(root).forEach((entry, index) => {
    const bytes = fs.readFileSync(entry);
    fs.writeFileSync(entry, index % 2 ? bytes.subarray(0, bytes.length / 2) : bytes.fill(0x30, bytes.length - 2));
  });
  expect(check(root)).toEqual(fresh);

  fs.rmSync(path.join(root, ".hermetic_cache"), { recursive: true });
  fs.writeFileSync(path.join(root, ".hermetic_cache"), "a file in the folder's place");
  expect(check(root)).toEqual(fresh);
});

it("keeps the trees of a large project's Python statements, and reads a changed file by them", () => {
  const root = makeProject({ ...BANNER, ...QUIET }, "lending");
  const entry = path.join(root, ".hermetic_cache/python-shapes");
  const shapes = Array.from({ length: MIN_NEW_SHAPES }, (_, index) => `n = ${index}.5\n`).join("");
  writeFiles(root, { "books/texts.py": shapes + QUIET["books/texts.py"] });
  expect(check(root)).toEqual([]);
  const written = fs.statSync(entry).ino;

  writeFiles(root, { "books/texts.py": shapes + QUERYING["books/texts.py"] });
  const fresh = check(root, "--no-cache");
  expect(fresh).toHaveLength(1);
  expect(check(root)).toEqual(fresh);
  // Had it parsed them all again, it would have written them again.
  expect(fs.statSync(entry).ino).toBe(written);
});

it("survives parallel runs, and one that is killed while it writes", async () => {
  const root = makeProject({ ...BANNER, ...QUERYING }, "lending");
  const runs = [0, 1, 2].map(() =>
    spawn("node", [CLI, "check", "--no-config"], { cwd: root, env: { ...process.env, ...WITH_CACHE } }),
  );
  const watcher = fs.watch(root, () => runs[0].kill("SIGKILL"));
  const codes = await Promise.all(runs.map((child) => new Promise((resolve) => child.on("exit", resolve))));
  watcher.close();
  expect(codes.slice(1)).toEqual([1, 1]);
  expect(check(root)).toEqual(check(root, "--no-cache"));
});

it.each(["eslint", "eslint9"])("keeps `%s --cache` from serving a finding that another file has changed", (eslint) => {
  const plugin = path.join(repository, "dist/src/index.js");
  const root = makeProject(
    { ...BANNER, ...QUIET, "eslint.config.mjs": `import h from "${plugin}";\nexport default h.configs.python;\n` },
    "lending",
  );
  const bin = path.join(repository, "node_modules", eslint, "bin/eslint.js");
  const cached = () => brief(root, JSON.parse(run(root, `node "${bin}" --cache -f json .`).stdout));
  expect(cached()).toEqual([]);
  writeFiles(root, QUERYING);
  expect(cached()).toEqual([expect.stringContaining("books/banner.py:2")]);
  expect(run(root, `node "${bin}" --cache --debug .`).stderr).toMatch(
    /Skipping file since it hasn't changed: .*banner\.py/,
  );
});

it("makes any file that may be read a part of the stamp for `eslint --cache`", () => {
  const names = [".babelrc", ".prettierrc", "dags/.airflowignore", "Dockerfile.test", "README.md", ".env", "local.py"];
  const root = makeProject({
    ...Object.fromEntries(names.map((name) => [name, ""])),
    ".gitignore": ".env\nlocal.py\n",
  });
  isExcluded(path.join(root, "local.py"));
  const stampAfter = (name) => (fs.appendFileSync(path.join(root, name), "x"), projectStamp.toJSON());
  const all = names.map(stampAfter);
  expect(new Set(all).size).toBe(names.length);
  expect(stampAfter(".eslintcache")).toBe(all.at(-1));
});

it("prints from the cache all that a fresh run prints, whatever changes", () => {
  const root = makeChangingProject();
  const command = `node "${CLI}" check --no-config -f sarif`;
  const shown = ({ status, stdout, stderr }) => ({ status, stdout, warnings: stderr.split("\n").sort() });
  const suppressions = { "books/b.py": { "hermetic/no-import-time-query": { count: 1 } } };
  const commits = [
    [{ write: "tsconfig.json", text: "{" }],
    [{ write: "eslint-suppressions.json", text: JSON.stringify(suppressions) }],
    [
      { write: "books/hermetic.toml", text: 'exclude = ["test_c.py"]\n' },
      ...fc.sample(commit, { seed: 7, numRuns: 1 })[0],
    ],
    [{ write: "books/hermetic.toml", text: "" }],
  ];
  const seen = new Set();
  for (const changes of commits) {
    applyCommit(root, changes);
    const fresh = shown(run(root, command));
    // The second repeats the first.
    for (const pass of [1, 2])
      expect(shown(run(root, command, WITH_CACHE)), `${pass} ${JSON.stringify(changes)}`).toEqual(fresh);
    seen.add(fresh.stdout);
  }
  expect(seen.size).toBeGreaterThan(2);
});

it("loads neither ESLint nor a parser when nothing has changed", () => {
  const root = makeProject({ ...BANNER, ...QUERYING, "a.ts": "export {};\n" }, "lending");
  const probe = path.join(makeProject({}), "probe.cjs");
  fs.writeFileSync(probe, 'process.on("exit", () => console.error(Object.keys(require.cache).join("\\n")));\n');
  const loaded = () => run(root, `node -r "${probe}" "${CLI}" check`, WITH_CACHE).stderr;
  const heavy = /node_modules.(eslint|ts-morph|@?oxc-parser).[^\n]*\.(js|node)$/m;
  expect(loaded()).toMatch(heavy);
  expect(loaded()).not.toMatch(heavy);
});

it("shows unchanged findings without loading ESLint, and changed ones as a fresh run does", () => {
  const excused = { "books/excused.py": "from . import texts\nTEXT = texts.greeting()  # eslint-disable-line\n" };
  const root = makeProject({ ...BANNER, ...QUERYING, ...excused, "books/other.py": "" }, "lending");
  const probe = path.join(makeProject({}), "probe.cjs");
  fs.writeFileSync(probe, 'process.on("exit", () => console.error(Object.keys(require.cache).join("\\n")));\n');
  const after = (files, env = WITH_CACHE) => {
    writeFiles(root, files);
    const { stdout, stderr } = run(root, `node -r "${probe}" "${CLI}" check`, env);
    return { stdout, loadsESLint: /node_modules.eslint.lib/.test(stderr) };
  };
  const first = after({});
  expect(first).toEqual({ stdout: expect.stringContaining("books/texts.py:3"), loadsESLint: true });
  expect(after({ "books/other.py": "A = 1\n" })).toEqual({ ...first, loadsESLint: false });
  // The same offsets, on another line.
  const moved = after({ "books/texts.py": QUERYING["books/texts.py"].replace(":\n    return", ":\n\n   return") });
  expect(moved.stdout).toContain("books/texts.py:4");
  expect(after(QUIET)).toEqual(after({}, { HERMETIC_NO_CACHE: "1" }));
});
