import { expect, it } from "vitest";
import { ESLINT_VERSIONS, installedProject, runInstalled, tarball } from "./support/installed.js";
import { repository, run } from "./support/project.js";

it.each(ESLINT_VERSIONS)("installs from a tarball and lints with ESLint %i", (major) => {
  const root = installedProject(major, {
    "shop/broken.py": "def f()\n    pass\n",
    "shop/quiet.py": "x = 1  # eslint-disable-line hermetic/no-import-time-query\n",
  });
  expect(runInstalled(root, "eslint --version").stdout).toMatch(`v${major}.`);

  for (const command of ["eslint .", "hermetic check"]) {
    const { status, stdout, output } = runInstalled(root, `${command} --format json`);
    expect(status, output).toBe(1);
    expect(JSON.parse(stdout).flatMap(({ messages }) => messages)).toMatchObject([
      { line: 1, column: 8, message: "Parsing error: expected ':'" },
      { line: 1, column: 8, message: expect.stringContaining("Unused eslint-disable directive") },
    ]);
  }
});

it.each(["publint --strict", "attw --profile esm-only --no-definitely-typed"])("passes %s", (command) => {
  const { status, output } = run(repository, `node_modules/.bin/${command} ${tarball()}`);
  expect(status, output).toBe(0);
});
