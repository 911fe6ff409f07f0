import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { pack, unpack } from "../../src/project/cache/packing.js";
import { parseJavaScript } from "../../src/syntax/javascript/parse.js";
import { lint } from "../support/lint.js";
import { makeProject, repository, run, writeFiles } from "../support/project.js";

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

const TEXTS = [
  "",
  "from books import desk\ndef value():\n    return desk.stock()\n",
  "def value():\n    return 1\n",
  "from .a import value\nVALUE = value()\n",
  "from .b import VALUE\ndef value():\n    return VALUE\n",
  "from django.test import SimpleTestCase\nfrom .a import value\nclass Case(SimpleTestCase):\n    def test_it(self):\n        value()\n",
  "def broken(:\n",
];
const NAMES = [
  "books/a.py",
  "books/b.py",
  "books/test_c.py",
  "books/tests/__init__.py",
  "books/tests/test_d.py",
  "random.py",
];
const name = fc.constantFrom(...NAMES);
const change = fc.oneof(
  { weight: 4, arbitrary: fc.record({ write: name, text: fc.constantFrom(...TEXTS) }) },
  { weight: 1, arbitrary: fc.record({ from: name, to: name }) },
  { weight: 1, arbitrary: fc.record({ remove: name }) },
);

function apply(root, { write, text, from, to, remove }) {
  if (write) writeFiles(root, { [write]: text });
  else if (remove) fs.rmSync(path.join(root, remove), { force: true });
  else if (fs.existsSync(path.join(root, from))) fs.renameSync(path.join(root, from), path.join(root, to));
}

it("gives a live process and a cached run the findings of a fresh one, whatever changes", async () => {
  const root = makeProject({ "books/a.py": TEXTS[1], "books/b.py": TEXTS[3], "books/test_c.py": TEXTS[5] }, "lending");
  const seen = new Set();
  for (const changes of fc.sample(fc.array(change, { minLength: 2, maxLength: 4 }), { seed: 7, numRuns: 10 })) {
    for (const one of changes) apply(root, one);
    const fresh = check(root, "--no-cache").sort();
    const live = (await lint(root)).map(({ file, line, message }) => `${file}:${line} ${message}`);
    expect(live.sort(), JSON.stringify(changes)).toEqual(fresh);
    expect(check(root).sort(), JSON.stringify(changes)).toEqual(fresh);
    seen.add(fresh.join());
  }
  expect(seen.size).toBeGreaterThan(4);
});

it("gives back the facts that it packed", () => {
  const facts = parseJavaScript(
    "a.ts",
    "export const a = [() => 1, { b() { return () => 2; } }]; class C { d = () => 3 }",
  );
  const before = JSON.parse(JSON.stringify(facts));
  expect(unpack(pack(facts))).toEqual(before);
  expect(facts).toEqual(before);
});
