import path from "node:path";
import { expect, it } from "vitest";
import { documented } from "../support/docs.js";
import { checkedInCopy, ESLINT_VERSIONS, installedProject } from "../support/installed.js";
import { makeProject, run, writeFiles } from "../support/project.js";

const INSTALL_TIMEOUT_MS = 900_000;

const env = {
  PRE_COMMIT_HOME: makeProject({}),
  GIT_CONFIG_GLOBAL: path.join(makeProject({ config: "[user]\nname = Test\nemail = test@example.com\n" }), "config"),
  npm_config_audit: "false",
  npm_config_update_notifier: "false",
};

const PROJECT = {
  ".gitignore": "node_modules\n",
  "app.py": 'import prices\n\nif __name__ == "__main__":\n    print(prices.RATE)\n',
  "prices.py": "RATE = 2\n",
  "taxes.py": "from prices import RATE\n",
};

function succeed(cwd: string, command: string) {
  const { status, stdout, output } = run(cwd, command, env);
  expect(status, output).toBe(0);
  return stdout.trim();
}

function expectOnlyGoodCommits(root: string, finding: RegExp) {
  const commit = "git add --all && git commit --quiet --message change";
  succeed(root, `git init --quiet && pre-commit install && ${commit}`);

  // The crash is in a file that this commit does not touch.
  writeFiles(root, { "prices.py": "import taxes\nRATE = 2\n" });
  expect(run(root, "python app.py").stderr).toMatch(/taxes\.py", line 1[^]*ImportError/);
  const blocked = run(root, commit, env);
  expect(blocked.status).toBe(1);
  expect(blocked.output).toMatch(finding);

  writeFiles(root, { "prices.py": "RATE = 3\n" });
  succeed(root, commit);
  expect(succeed(root, "git log --format=%s").split("\n")).toHaveLength(2);
}

it("installs its own hook from git, for a project with no package.json", { timeout: INSTALL_TIMEOUT_MS }, () => {
  const source = checkedInCopy();
  const config = documented("id: hermetic-check")
    .replace("hermetic-check", "hermetic")
    .replace("GIT_URL", `file://${source}`)
    .replace("COMMIT", `"${succeed(source, "git rev-parse HEAD")}"`);
  // Otherwise pre-commit downloads Node if the one on PATH is in the home folder.
  const systemNode = "default_language_version: { node: system }\n";
  expectOnlyGoodCommits(
    makeProject({ ...PROJECT, ".pre-commit-config.yaml": config + systemNode }),
    /hermetic\/no-circular-import.*\n.*taxes\.py/,
  );
});

it.each(ESLINT_VERSIONS)("runs ESLint %i as a local hook", (major) => {
  const files = { ...PROJECT, "package.json": "{}", ".pre-commit-config.yaml": documented("repo: local") };
  expectOnlyGoodCommits(installedProject(major, files), /taxes\.py\n.*hermetic\/no-circular-import/);
});
