import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, it } from "vitest";
import { makeProject, repository, run } from "./support/project.js";

const config = 'import hermetic from "eslint-plugin-hermetic";\nexport default hermetic.configs.recommended;\n';
let tarball = "";

function manifestOf(folder: string) {
  return JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));
}

beforeAll(() => {
  // npm runs `prepare` whenever it packs, which would rewrite dist under the tests that are running it.
  const manifest = { ...manifestOf(repository), scripts: {} };
  const staged = makeProject({ "package.json": JSON.stringify(manifest) });
  for (const name of manifest.files)
    fs.cpSync(path.join(repository, name), path.join(staged, name), { recursive: true });
  tarball = path.join(staged, run(staged, "npm pack --silent").stdout.trim());
});

it.each(["eslint", "eslint9"])("installs from a tarball and lints with the version of %s", (alias) => {
  const { version } = manifestOf(path.join(repository, "node_modules", alias));
  const root = makeProject({
    "package.json": '{ "private": true, "type": "module" }',
    "eslint.config.js": config,
    "shop/broken.py": "def f()\n    pass\n",
    "shop/quiet.py": "x = 1  # eslint-disable-line hermetic/no-import-time-query\n",
  });
  const install = run(root, `npm install --prefer-offline --no-audit --no-fund eslint@${version} ${tarball}`);
  expect(install.status, install.output).toBe(0);

  for (const command of ["eslint .", "hermetic check"]) {
    const { status, stdout, output } = run(root, `node_modules/.bin/${command} --format json`);
    expect(status, output).toBe(1);
    expect(JSON.parse(stdout).flatMap(({ messages }) => messages)).toMatchObject([
      { line: 1, column: 8, message: "Parsing error: expected ':'" },
      { line: 1, column: 8, message: expect.stringContaining("Unused eslint-disable directive") },
    ]);
  }
});
