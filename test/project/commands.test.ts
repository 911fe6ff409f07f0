import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { projectCommands } from "../../src/project/commands/index.js";
import { brokenConfigFiles, readIni } from "../../src/project/config-files.js";
import { pythonInvocations } from "../../src/project/python/invocations.js";
import { makeProject, run, workspaceAt } from "../support/project.js";

const FOLDERS = { "api/keep": "", "api/tests/keep": "" };
const workspaceOf = (files, settings = {}) => workspaceAt(makeProject({ ...FOLDERS, ...files }), settings);

/** The commands that run `probe`, each as `folder: MODE arguments`, with a `?` if it is opaque. */
function probes(workspace, source?: string) {
  return projectCommands(workspace)
    .filter((command) => command.argv[0] === "probe" && (!source || command.source === source))
    .map(({ cwd, env, argv, opaque }) => `${cwd}: ${env.MODE ?? "-"} ${argv.slice(1).join("|")}${opaque ? "?" : ""}`);
}

describe("agrees with the real tool", () => {
  function compare(files, command: string, source: string) {
    const root = makeProject({ ...FOLDERS, ...files });
    const bin = makeProject({
      probe: `#!/bin/sh\nIFS='|'\nhere=.\${PWD#${root}}\necho "\${here#./}: \${MODE:--} $*"\n`,
    });
    fs.chmodSync(path.join(bin, "probe"), 0o755);
    const real = run(root, `unset MODE; PATH="${bin}:$PATH" ${command}`);
    expect(real).toMatchObject({ status: 0, stderr: "" });
    expect(probes(workspaceAt(root), source)).toEqual(real.stdout.trim().split("\n"));
  }

  test("on a shell script", () => {
    const script = `
      HERE="$(cd "$(dirname "\${BASH_SOURCE[0]}")" && pwd)"
      cd "$HERE/.."
      FLAGS="-x -q"; LIST=(a "b c")
      probe $FLAGS "$FLAGS" "\${LIST[@]}" "$@" \${TARGET:-all} '*.py'
      (cd api && MODE=sub probe one)
      go() { env MODE=fn probe "$@" "$1"; }
      go two three
      for each in api api/tests; do pushd $each >/dev/null; probe loop; popd >/dev/null; done
      export MODE=late
      bash -ec 'cd api; exec probe inner' | cat
    `;
    compare({ "scripts/all.sh": script }, "bash scripts/all.sh", "scripts/all.sh");
  });

  test.skipIf(run(".", "make --version").status !== 0)("on a Makefile", () => {
    const Makefile = [
      "include common.mk",
      "RUN = probe $(FLAGS) # late",
      "FLAGS ?= -a",
      "FLAGS += -b",
      "export MODE := made",
      "define twice",
      "probe $(1) $(1)",
      "endef",
      "one:",
      "\t@$(RUN) $(ARGS) \\",
      "\t  $(SHARED) $@",
      "\t-cd $(CURDIR)/api && probe $(or $(K),all)",
      "two: FLAGS = -c",
      "two: ; $(RUN)",
      "\t$(call twice,x)",
    ].join("\n");
    compare({ Makefile, "common.mk": "SHARED := shared" }, "make -s one two", "Makefile");
  });

  test("on INI files", () => {
    const text = "[a]\nkey = 1\n  two ; kept\n  # gone\nlist =\n    x = y\n\n    z\n; gone\n[b:c]\nother: a=b\n";
    const root = makeProject({ "x.ini": text });
    const program = `import configparser, json; c = configparser.ConfigParser(empty_lines_in_values=True); c.read("x.ini"); print(json.dumps({s: {k: "\\n".join(filter(None, v.split("\\n"))) for k, v in c[s].items()} for s in c.sections()}))`;
    expect(readIni(workspaceAt(root), "x.ini")).toEqual(JSON.parse(run(root, `python -c '${program}'`).stdout));
  });
});

test.each([
  [
    "tox.ini",
    "[base]\nflags = -q\n[testenv]\nchangedir = {toxinidir}/api\nsetenv =\n  MODE = {env:MODE:tox}\ncommands =\n  !slow: probe {[base]flags} {posargs:tests} \\\n    -k a*\n  slow: - probe --out={envtmpdir}",
    ["api: tox -q|tests|-k|a*", "api: tox --out=\uE000"],
  ],
  [
    "tox.toml",
    '[env_run_base]\ncommands = [["probe", { replace = "posargs", default = ["a b"], extend = true }]]\n[env.api]\nchange_dir = "api"',
    [".: - a b", "api: - a b"],
  ],
  [
    "justfile",
    'export MODE := "just"\nflags := "-" + "q"\n[working-directory: "api"]\none target="all" *rest:\n    @probe {{flags}} {{ target }} {{rest}}\ntwo needed:\n    probe {{needed}}\n',
    ["api: just -q|all", ".: just ?"],
  ],
  [
    "noxfile.py",
    'FLAGS = ["-q"]\ndef tests(session):\n    args = session.posargs or ["tests"]\n    with session.chdir("api"):\n        session.run("probe", *FLAGS, *args, env={"MODE": "nox"})\n    session.run("probe", *session.posargs, other())\n',
    [".: - ?", "api: nox -q|tests"],
  ],
  [
    ".github/workflows/ci.yml",
    "env: {MODE: ci}\njobs:\n  test:\n    defaults: {run: {working-directory: api}}\n    strategy: {matrix: {part: [a, b]}}\n    steps:\n      - run: probe ${{ matrix.part }}\n      - run: probe ${{ secrets.X }}\n        working-directory: .\n      - with: {script: probe no}",
    ["api: ci a", "api: ci b", ".: ci ?"],
  ],
  [
    ".github/workflows/entries.yml",
    `jobs:
       test:
         env: { MODE: "\${{ matrix.mode || 'plain' }}", IDLE: "\${{ matrix.node }}" }
         strategy:
           matrix:
             node: [20, 22]
             suite: [{ path: a }, { path: b }]
             exclude: [{ suite: { path: b } }]
             include: [{ node: 22, mode: new }, { suite: { path: c }, mode: own }]
         steps: [{ run: "probe \${{ matrix.suite.path }} $MODE" }]
       computed:
         strategy: { matrix: { part: "\${{ fromJSON(needs.a.outputs.parts) }}" } }
         steps: [{ run: "probe \${{ matrix.part }}" }]`,
    [".: plain a|plain", ".: new a|new", ".: own c|own", ".: - ?"],
  ],
  [
    ".gitlab/matrix.yml",
    "test: {parallel: {matrix: [{PART: [a, b], DB: [x, y]}, {PART: c}]}, script: [probe $PART]}",
    [".: - a", ".: - b", ".: - c"],
  ],
  [
    "azure-pipelines.yml",
    "variables: [{name: top, value: t}]\nstrategy: {matrix: {one: {part: a}, two: {part: b}}}\nsteps: [{script: probe $(top)/$(part)}]",
    [".: - t/a", ".: - t/b"],
  ],
  [
    ".travis.yml",
    `env: ['PART="a b" DB=x', PART=c]\njobs: {include: [{env: PART=d}]}\nscript: probe $PART`,
    [".: - a|b", ".: - c", ".: - d"],
  ],
  [
    ".circleci/matrix.yml",
    "jobs: {test: {parameters: {part: {default: a}}, steps: [{run: probe << parameters.part >>}]}}\nworkflows: {all: {jobs: [test, {test: {matrix: {parameters: {part: [b, c]}}}}]}}",
    [".: - a", ".: - b", ".: - c"],
  ],
  [".gitlab-ci.yml", "test:\n  variables: {MODE: lab}\n  before_script: [cd api]\n  script: [probe a]", ["api: lab a"]],
  [
    ".circleci/config.yml",
    "jobs:\n  test:\n    working_directory: ~/repo\n    steps:\n      - run: {command: probe a, working_directory: api}\n      - run: probe b",
    ["api: - a", ".: - b"],
  ],
  [
    "package.json",
    '{"scripts": {"a": "cross-env MODE=js npx probe", "b": "npm run a --silent -- -x", "c": "npm run c"}}',
    [".: js ", ".: js -x"],
  ],
  [
    "pyproject.toml",
    '[tool.hatch.envs.default.scripts]\na = "probe {args:tests}"\n[tool.pdm.scripts]\nb = {cmd = ["probe", "x y"], env = {MODE = "pdm"}}\n[tool.poe.tasks.c]\nshell = "probe c"\ncwd = "api"',
    [".: - tests", ".: pdm x y", "api: - c"],
  ],
  ["Procfile", "web: MODE=web probe a", [".: web a"]],
  [
    "Dockerfile",
    'FROM scratch\nENV MODE image\nCOPY . /srv\nWORKDIR /srv/api\nCMD ["probe", "/srv/api/tests"]',
    ["api: image tests"],
  ],
  [
    "compose.yaml",
    "services:\n  web:\n    build: api\n    environment: [MODE=up]\n    command: probe a",
    ["api: up a"],
  ],
  [
    "wrapped.sh",
    "uv run --with x --directory api probe a\ndocker compose -f x.yml run --rm -e MODE=box web poetry run probe b\nxvfb-run -a timeout 5 probe c\ncd $ELSEWHERE; probe d",
    ["api: - a", ".: box b", ".: - c", ".: - d?"],
  ],
])("reads %s", (file, text, expected) => {
  expect(probes(workspaceOf({ [file]: text })).sort()).toEqual(expected.sort());
});

test("follows a package manager into another package, with the arguments", () => {
  const script = `
    npm test -w api -- a
    npm --prefix api run -s test -- b
    yarn workspace @shop/api test c
    pnpm --filter @shop/api run test --d
    bun run --cwd api test e
    npm test --workspaces -- f
  `;
  const workspace = workspaceOf({
    "package.json": `{ "scripts": { "test": "other" } }`,
    "api/package.json": `{ "name": "@shop/api", "scripts": { "test": "probe" } }`,
    "z.sh": script,
  });
  expect(projectCommands(workspace).map(({ cwd, argv }) => `${cwd}: ${argv.join(" ")}`)).toEqual([
    "api: probe",
    ".: other",
    ...["a", "b", "c", "--d", "e"].map((word) => `api: probe ${word}`),
    ".: npm test --workspaces -- f",
  ]);
});

test("tells which globs the shell expands", () => {
  const [command] = projectCommands(workspaceOf({ "a.sh": `probe a/*.js "b/*.js" c/\\*.js` }));
  expect(command).toMatchObject({ argv: ["probe", "a/*.js", "b/*.js", "c/*.js"], shellGlobs: ["a/*.js"] });
});

test("keeps what is known of a word in its place", () => {
  const script = `
    probe --group $GROUP api/$PART -x
    probe $(find api web -type f -name '*.test.js' -not -path '*/old/*' | sort)
    probe $(find api -name '*.a' -o -name '*.b') $(ls api/t*.js) $(find api | sed s/a/b/)
    find api -name '*.js' -print0 | xargs -0 -n 1 npx probe -x
    for file in api/*.js; do probe "$file"; done
    cd $ELSEWHERE; probe
  `;
  const commands = projectCommands(workspaceOf({ "a.sh": script })).filter(({ argv }) => argv[0] === "probe");
  expect(commands.map((it) => [it.words.join(" ").replaceAll("\uE000", "…"), it.hasUnknownFolder])).toEqual([
    ["probe --group … api/… -x", false],
    ["probe api/….test.js web/….test.js", false],
    ["probe api/… api/t….js …", false],
    ["probe -x api/….js", false],
    ["probe api/….js", false],
    ["probe", true],
  ]);
});

test("finds what starts Python", () => {
  const testCommands = [
    "python3 -Wd -X dev api/go.py a",
    "$VENV/bin/python -m coverage run --source x -m pytest b",
    "cd api && ./go.py",
    ".venv/bin/py.test c",
    "python -c 'import x'; python missing.py",
  ];
  const found = pythonInvocations(workspaceOf({ "api/go.py": "" }, { testCommands }));
  expect(found.map(({ target, args }) => [target, args])).toEqual([
    [{ kind: "file", file: "api/go.py" }, ["a"]],
    [{ kind: "module", name: "pytest" }, ["b"]],
    [{ kind: "file", file: "api/go.py" }, []],
    [{ kind: "tool", name: "pytest" }, ["c"]],
  ]);
  expect(found[0].command.source).toBe("the test-commands setting");
});

test("tells a container's folder from the package that shares its name", () => {
  const workspace = workspaceOf({
    "shop/__init__.py": "",
    "site/__init__.py": "",
    "site/manage.py": "",
    "run.sh": ["shop", "site", "api"].map((name) => `docker run --workdir=/opt/${name} image probe ${name}`).join("\n"),
  });
  expect(probes(workspace)).toEqual([".: - shop", "site: - site", "api: - api"]);
});

test("survives broken and endless files, and remembers the broken ones", () => {
  const workspace = workspaceOf({
    "pyproject.toml": "[tool",
    "package.json": "{",
    "tox.ini": "commands = x",
    ".travis.yml": "a: [",
    ".gitlab-ci.yml": "a: &a\n  b: *a",
    Makefile: "A = $(A) $(A)\ninclude Makefile\nx:\n\tprobe $(A) $(",
    "a.sh": `f() { f; }; f; ./a.sh; ${"A=$A$A$A; ".repeat(40)} if then "`,
    "b.sh": "probe kept",
  });
  expect(probes(workspace, "b.sh")).toEqual([".: - kept"]);
  expect(brokenConfigFiles(workspace).map(({ file }) => file)).toEqual([
    ".travis.yml",
    "package.json",
    "pyproject.toml",
    "tox.ini",
  ]);
  expect(brokenConfigFiles(workspace).at(-1)).toEqual({
    file: "tox.ini",
    cause: "This line comes before any [section]",
    position: { line: 1, column: 1 },
  });
});
