import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { HERMETIC } from "../support/cli.js";
import { makeProject, run, writeFiles } from "../support/project.js";

const env = {
  PRE_COMMIT_HOME: makeProject({}),
  GIT_CONFIG_GLOBAL: path.join(makeProject({ config: "[user]\nname = Test\nemail = test@example.com\n" }), "config"),
  NO_COLOR: "1",
};

const TEST = "import unittest\n\n\nclass Cart(unittest.TestCase):\n    def test_total(self):\n        pass\n";
const HOOK = { id: "hermetic", name: "hermetic", entry: `${HERMETIC} check --fix`, language: "system" };
const CONFIG = {
  ".pre-commit-config.yaml": JSON.stringify({
    repos: [{ repo: "local", hooks: [{ ...HOOK, pass_filenames: false, always_run: true }] }],
  }),
};
const PROJECT = {
  ...CONFIG,
  Makefile: "test:\n\tpython -m unittest\n",
  "shop/__init__.py": "",
  "shop/test_tax.py": TEST,
  "notes.txt": "",
};
const LEFT_OUT = "This commit leaves out files that --fix made.";

const HOOKS = {
  "pre-commit": (root: string) => succeed(root, "pre-commit install"),
  "a plain git hook": (root: string) => {
    fs.writeFileSync(path.join(root, ".git/hooks/pre-commit"), `#!/bin/sh\n${HERMETIC} check --fix\n`, { mode: 0o755 });
  },
};

function succeed(root: string, command: string) {
  const { status, stdout, output } = run(root, command, env);
  expect(status, output).toBe(0);
  return stdout;
}

/** Gives the command that the hook advises. */
function refused(root: string, command: string) {
  const { status, output } = run(root, command, env);
  expect(status, output).toBe(1);
  expect(output).toContain(LEFT_OUT);
  return /git add .*/.exec(output)[0];
}

/** How many tests the real runner finds in a fresh checkout of the last commit. */
function testsCommitted(root: string) {
  return Number(/Ran (\d+)/.exec(succeed(makeProject({}), `git clone -q ${root} . && python -m unittest 2>&1`))[1]);
}

describe.each(Object.entries(HOOKS))("under %s", (_, install) => {
  /** A repository from before the hook, with an edit that is yet to be committed. */
  function repositoryWith(files: Record<string, string>) {
    const root = makeProject({ ...PROJECT, ...files });
    succeed(root, "git init -q && git add -A && git commit -qm start && echo more > notes.txt");
    install(root);
    expect(testsCommitted(root)).toBe(1);
    return root;
  }

  it("passes a commit with nothing to check", () => {
    const root = makeProject(CONFIG);
    succeed(root, "git init -q");
    install(root);
    succeed(root, "git add -A && git commit -qm start");
  });

  it("never commits a rename's deletion alone", () => {
    const root = repositoryWith({ "shop/cart_tests.py": TEST });
    refused(root, "git commit -qam edit");
    expect(refused(root, "git commit -qam edit")).toBe("git add -- shop/test_cart.py shop/cart_tests.py");
    const advice = refused(root, "git add -u && git commit -qm edit");
    succeed(root, `${advice} && git commit -qm edit`);
    expect(testsCommitted(root)).toBe(2);
    expect(succeed(root, "git status --short")).toBe("");
  });

  it("asks in a linked work tree too, when only what is staged is committed", () => {
    const main = repositoryWith({ "shop/cart_tests.py": TEST });
    const root = makeProject({});
    succeed(main, `git worktree add -q ${root}`);
    refused(root, "echo more > notes.txt && git add notes.txt && git commit -qm edit");
    succeed(root, `${refused(root, "git commit -qm edit")} && git commit -qm edit`);
    expect(testsCommitted(root)).toBe(2);
  });

  it("asks for a new __init__.py, also when the commit names its paths", () => {
    const root = repositoryWith({ "shop/api/test_cart.py": TEST });
    const advice = refused(root, "git commit -qam edit");
    expect(advice).toBe("git add -- shop/api/__init__.py");
    refused(root, `${advice} && git commit -qm edit notes.txt`);
    succeed(root, "git commit -qam edit");
    expect(testsCommitted(root)).toBe(2);
  });
});

describe("a fix made before the commit", () => {
  function fixedRepository(tracked: Record<string, string>, untracked = {}) {
    const root = makeProject({ ...PROJECT, ...tracked });
    succeed(root, "git init -q && git add -A && git commit -qm start && echo more > notes.txt");
    writeFiles(root, untracked);
    succeed(root, `${HERMETIC} check --fix`);
    HOOKS["a plain git hook"](root);
    return root;
  }

  it("is asked for too", () => {
    const root = fixedRepository({ "shop/cart_tests.py": TEST });
    succeed(root, `${refused(root, "git commit -qam edit")} && git commit -qam edit`);
    expect(testsCommitted(root)).toBe(2);
  });

  it("is not asked for if it is to files that nobody has added", () => {
    const root = fixedRepository({}, { "shop/cart_tests.py": TEST, "shop/api/test_cart.py": TEST });
    succeed(root, "git commit -qam edit");
    expect(succeed(root, "git status --short -uall")).toBe(
      "?? shop/api/__init__.py\n?? shop/api/test_cart.py\n?? shop/test_cart.py\n",
    );
  });

  it("is forgotten once its file is deleted", () => {
    const root = fixedRepository({ "shop/cart_tests.py": TEST });
    succeed(root, "rm shop/test_cart.py && git commit -qam edit");
    expect(fs.readdirSync(path.join(root, ".git")).filter((name) => name.includes("hermetic"))).toEqual([]);
  });
});
