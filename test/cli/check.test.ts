import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { makeProject, repository, run } from "../support/project.js";

const bin = path.join(repository, "dist/src/cli/main.js");
const hermetic = (cwd: string, args: string, env = {}) => run(cwd, `node ${bin} ${args}`, env);

function configWith(entries: string) {
  const plugin = pathToFileURL(path.join(repository, "dist/src/index.js"));
  return `import hermetic from "${plugin}";\nexport default [${entries}];\n`;
}

function messagesIn(json: string) {
  return JSON.parse(json).flatMap(({ filePath, messages }) =>
    messages.map((message) => ({ file: path.basename(filePath), ...message })),
  );
}

const UNUSED = "x = 1  # eslint-disable-line hermetic/no-circular-import\n";
const UNUSED_IS_ERROR = '{ linterOptions: { reportUnusedDisableDirectives: "error" } }';

describe("hermetic", () => {
  it("shows help and its version", () => {
    const { version } = JSON.parse(fs.readFileSync(path.join(repository, "package.json"), "utf8"));
    expect(hermetic(repository, "--version")).toMatchObject({ status: 0, stdout: `${version}\n` });
    expect(hermetic(repository, "--help").stdout).toContain("check");
    expect(hermetic(repository, "check --help").stdout).toContain("--output-file");
  });

  it("lists the rules, and prints a rule's page by the name that a report gives", () => {
    const pages = fs.readdirSync(path.join(repository, "docs/rules")).map((name) => path.parse(name).name);
    expect(
      hermetic(repository, "rule")
        .stdout.match(/^\S+(?= +\w)/gm)
        .sort(),
    ).toEqual(pages.sort());
    expect(hermetic(repository, "rule hermetic/no-circular-import", { NO_COLOR: "1" })).toMatchObject({
      status: 0,
      output: fs.readFileSync(path.join(repository, "docs/rules/no-circular-import.md"), "utf8"),
    });
  });

  it("says nothing of an older ESLint's ignore file", () => {
    const project = makeProject({ ".eslintignore": "dist\n", "a.js": "" });
    expect(hermetic(project, "check")).toMatchObject({ status: 0, stderr: "" });
  });

  const root = makeProject({ "shop.py": "", "docs/a.md": "" });
  it.each([
    ["", "No command given"],
    ["lint", 'Unknown command "lint"'],
    ["check --fast", "Unknown option '--fast'"],
    ["check --format", "argument missing"],
    ["check --format xml", 'Unknown format "xml"'],
    ["rule no-circular-imports", 'Unknown rule "no-circular-imports". Did you mean "no-circular-import"?'],
    ["rule ../cli", 'Unknown rule "../cli". "hermetic rule" lists the rules.'],
    ["check gone.py", "gone.py does not exist"],
    ["check docs", "docs has no Python, JavaScript or TypeScript files"],
    ["check -o docs", "Cannot write the report to docs"],
  ])("cannot run %j, and says why in one line", (args, cause) => {
    const { status, stdout, stderr } = hermetic(root, args);
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
    expect(stderr).toMatch(/^hermetic: .*\n$/);
    expect(stderr).toContain(cause);
  });

  it.each([
    [
      configWith("...hermetic.configs.recommended, { settings: { hermetic: { pythonVersion: 3 } } }"),
      /settings\.hermetic\.pythonVersion must be .* but is 3\.\n$/,
    ],
    ["export default [", /eslint\.config\.mjs:1: /],
  ])("names what is wrong with a config", (config, cause) => {
    const { status, stderr } = hermetic(makeProject({ "shop.py": "", "eslint.config.mjs": config }), "check");
    expect(status).toBe(2);
    expect(stderr).toMatch(/^hermetic: .*\n$/);
    expect(stderr).toMatch(cause);
  });
});

describe("hermetic check", () => {
  it("agrees with eslint under the user's config, and leaves out other rules", () => {
    const scoped = '...hermetic.configs.recommended.map((c) => c.files ? { ...c, files: ["shop/**/*.py"] } : c)';
    const root = makeProject({
      "eslint.config.mjs": configWith(`${scoped}, ${UNUSED_IS_ERROR}, { rules: { "no-debugger": "error" } }`),
      "shop/a.py": UNUSED,
      "shop/__init__.py": "",
      "shop/b.py": "def f(:\n",
      "other/c.py": UNUSED,
      "d.js": "debugger;",
    });
    const eslint = messagesIn(run(root, `node ${repository}/node_modules/eslint/bin/eslint.js -f json .`).stdout);
    expect(eslint.map(({ file, severity }) => [file, severity]).sort()).toEqual([
      ["a.py", 2],
      ["b.py", 2],
      ["d.js", 2],
    ]);
    const { status, stdout } = hermetic(root, "check --format json --no-cache");
    expect(status).toBe(1);
    expect(messagesIn(stdout)).toEqual(eslint.filter(({ file }) => file !== "d.js"));
    expect(hermetic(makeProject({}), `check -f json ${root}`).stdout).toBe(stdout);
    expect(hermetic(root, "check --no-config shop/a.py").status).toBe(0);
  });

  it("uses recommended where the config lacks the plugin, and passes over other plugins' directives", () => {
    const root = makeProject({
      "eslint.config.mjs": 'export default [{ ignores: ["*.py"] }];',
      "shop.py": `${UNUSED}y = 1  # eslint-disable-line other/rule\n`,
    });
    expect(hermetic(root, "check -f json -o out/report.json")).toMatchObject({ status: 0, output: "" });
    expect(messagesIn(fs.readFileSync(path.join(root, "out/report.json"), "utf8"))).toMatchObject([
      { line: 1, severity: 1 },
    ]);
  });

  it("uses recommended where another tool's config cannot load for want of its packages", () => {
    const root = makeProject({ "eslint.config.mjs": 'export { default } from "not-installed";', "app.py": "" });
    expect(hermetic(root, "check")).toMatchObject({ status: 0, stderr: "" });
  });

  it("obeys ESLint's bulk suppressions, until a file gains an error", () => {
    const suppressions = { "size.py": { "hermetic/no-import-time-query": { count: 1 } } };
    const size = "from books import desk\nFIRST = desk.stock()\n";
    const root = makeProject({ "size.py": size, "eslint-suppressions.json": JSON.stringify(suppressions) }, "lending");
    expect(hermetic(root, "check")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(": no problems, 1 suppressed.\n"),
    });
    fs.appendFileSync(path.join(root, "size.py"), "LAST = desk.stock()\n");
    expect(hermetic(root, "check")).toMatchObject({ status: 1, stdout: expect.stringContaining("2 errors") });
  });

  it("fixes files, and skips named files that are ignored or not Python", () => {
    const root = makeProject({ "shop.py": UNUSED, "env/pyvenv.cfg": "", "env/a.py": "(", "notes.md": "" });
    expect(hermetic(root, "check --fix shop.py env/a.py notes.md")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^Checked 1 file: no problems, 1 fixed.\n/),
      stderr: "Fixed shop.py\n",
    });
    expect(fs.readFileSync(path.join(root, "shop.py"), "utf8").trim()).toBe("x = 1");
  });

  it("writes all of a long report to a slow pipe", () => {
    const { stdout } = hermetic(makeProject({ "shop.py": UNUSED.repeat(2000) }), "check -f json | (sleep 2; cat)");
    expect(messagesIn(stdout)).toHaveLength(2000);
  });
});
