import { describe, expect, it } from "vitest";
import { confirm, each, lostIn, manifest, NODE_TEST } from "./scenario.js";

describe("what is unknown hides only what it could collect", () => {
  const files = each("src/a.test.js src/b.js smoke/c.js smoke/d.e2e.js");
  const [ALL, SRC] = [["smoke/c.js", "smoke/d.e2e.js", "src/b.js"], ["src/b.js"]];
  const BUT_E2E = ["smoke/c.js", "src/b.js"];

  it.each([
    ["node --test-only smoke/*.js", SRC],
    ["acme-runner smoke/", SRC],
    ["acme-runner --fast 'smoke/*.e2e.js'", BUT_E2E],
    ["acme-runner --watch 'src/*.js'", []],
    ["acme-runner dist/smoke", []],
    ["acme-runner smoke/ $MORE", []],
    ["gulp smoke", []],
    ["mochapack 'smoke/**/*.js'", SRC],
    ["mochify --plugin [ cover --exclude '**/src/**' --dir ./out ] --chrome $BIN smoke/**.e2e.js", BUT_E2E],
    ["mochify --https-server 8080 smoke/c.js", ["smoke/d.e2e.js", "src/b.js"]],
    ["acme-runner --exclude 'src/**' smoke/", SRC],
    ["mocha smoke/$PART", SRC],
    ["mocha --grep $PART smoke/c.js", ["smoke/d.e2e.js", "src/b.js"]],
    ["mocha $(find smoke -name '*.e2e.js')", BUT_E2E],
    ["find smoke -name '*.e2e.js' | xargs mocha", BUT_E2E],
    ["for file in smoke/*.js; do node $file; done", SRC],
    ["mocha $PART", []],
    [`node -e "console.log(1)"`, ALL],
    ["npm run prepare", ALL],
    ["node smoke/c.js | tap-spec", ["smoke/d.e2e.js", "src/b.js"]],
    ["jake test", []],
    ["k6 run load.js && test-storybook", ALL],
  ])("%s", (script, lost) => {
    const project = manifest({ test: "jest", "test:smoke": script, prepare: "husky install" });
    expect(lostIn({ ...project, ...files })).toEqual(lost);
  });

  it.each([
    ["wdio.conf.js", `exports.config = { specs: ["./smoke/*.e2e.js"], suites: { a: ["./smoke/c.js"] } };`, SRC],
    ["wdio.conf.js", `exports.config = { specs: [process.env.SPEC] };`, []],
    ["nightwatch.conf.js", `module.exports = { src_folders: ["smoke"] };`, SRC],
    ["web-test-runner.config.mjs", `export default { files: "smoke/*.e2e.js" };`, BUT_E2E],
    ["testem.js", "", []],
    ["testem.json", '{ "src_files": ["smoke/*.js"] }', SRC],
    [".detoxrc.js", "", BUT_E2E],
  ])("%s: %s", (name, text, lost) => expect(lostIn({ ...manifest("jest"), ...files, [name]: text })).toEqual(lost));

  it.each([
    ["node run.js", "run.js", `require("child_process").spawn("jest", process.argv.slice(2));`, ALL],
    ["node run.js", "run.js", `require("child_process").spawn("jest", ["--testMatch", pattern]);`, []],
    ["node run.js", "run.js", `require("child_process").spawn(isOld ? "mocha" : "jest", files);`, []],
    ["gulp test", "gulpfile.js", `gulp.src(["smoke/*.e2e.js", "src/*.test.js"]).pipe(mocha());`, BUT_E2E],
    ["gulp test", "gulpfile.js", `gulp.src([root + "/smoke", "src/*.test.js"]).pipe(mocha());`, SRC],
    ["gulp test", "gulpfile.js", `gulp.src(["src/*.test.js", "built/**/*.js"]).pipe(mocha());`, []],
    ["gulp test", "gulpfile.js", `gulp.src("src/*.test.js");\nrequireDir("./tasks");`, []],
    ["node run.js", "run.js", `for (const name of require("fs").readdirSync("docs")) check(name);`, ALL],
    ["node run.js", "run.js", `require("acme").run(require("fs").readdirSync(folder));`, []],
    ["jake -f tasks/Jakefile", "tasks/Jakefile", `task("default", () => {});`, ALL],
    ["jake", "Jakefile.js", `task("default", () => jake.exec("acme smoke/"));`, SRC],
    ["jake", "Jakefile", `task("default", () => jake.exec("mocha " + files));`, []],
    ["gulp test", "gulpfile.js", `gulp.src(paths.tests).pipe(mocha());`, []],
    ["grunt test", "Gruntfile.js", `init({ mochaTest: { src: ["<%= dir %>/*.e2e.js", "src/*.test.js"] } });`, BUT_E2E],
  ])("%s, with %s: %s", (script, name, text, lost) => {
    expect(lostIn({ ...manifest({ test: "jest", "test:smoke": script }), ...files, [name]: text })).toEqual(lost);
  });

  it.each([
    ["gathers messages", `if (/messages/.test(name))`, ALL],
    ["sets up tests", `if ((global.it = check))`, ["smoke/c.js", "smoke/d.e2e.js"]],
  ])("a program that loads what it lists, and %s", (_, condition, lost) => {
    const program = `for (const name of require("fs").readdirSync("./src")) ${condition} require("../src/" + name);`;
    const project = manifest({ test: "jest", gather: "node tools/gather.js" });
    expect(lostIn({ ...project, ...files, "tools/gather.js": program })).toEqual(lost);
  });

  it("takes a launcher of Jest to run all that its config collects", () => {
    const project = {
      ...manifest({ test: "jest src", "test:all": "node run.js" }),
      "run.js": `require("child_process").spawn("jest", rest);`,
    };
    expect(lostIn({ ...project, ...each("src/a.test.js lib/b.test.js lib/c.js") })).toEqual(["lib/c.js"]);
  });

  it("goes by the config where Jest is given only unknown words", () => {
    expect(lostIn({ ...manifest("jest $MORE"), "jest.config.json": "{}", ...files })).toEqual(ALL);
  });

  it("does not leave a file that imports Vitest to a launcher of another runner", () => {
    const project = {
      ...manifest({ test: "vitest run", "test:old": "node run.js" }),
      "run.js": `require("child_process").spawn("mocha", all);`,
    };
    const own = { "src/e.js": `import { it } from "vitest";\nit("works", () => {});` };
    expect(lostIn({ ...project, ...files, ...own })).toEqual(["src/e.js"]);
    expect(lostIn({ ...manifest({ test: "vitest run", e2e: "acme" }), ...files, ...own })).toEqual(["src/e.js"]);
  });

  it("judges a run whose only unknown word is an option's value", () => {
    const workflow = (run: string) => ({ ".github/workflows/ci.yml": `jobs: { a: { steps: [{ run: "${run}" }] } }` });
    expect(lostIn({ ...workflow("npx jest --shard ${{ inputs.shard }}/4"), ...files })).toEqual(ALL);
    expect(lostIn({ ...workflow("npx jest ${{ inputs.more }}"), ...files })).toEqual([]);
  });

  it("does not leave a file that imports Vitest to an unknown run of Mocha", () => {
    const project = manifest({ test: "vitest run", "test:old": "mocha $FILES" });
    const own = { "src/e.js": `import { it } from "vitest";\nit("works", () => {});` };
    expect(lostIn({ ...project, ...files, ...own })).toEqual(["src/e.js"]);
  });

  it("takes test files that any tool is given for run, from a package above too", () => {
    const root = manifest({ bench: "acme 'a/perf/*.test.js'", lint: "acme-lint '**/*.test.js'" });
    const member = { "a/package.json": `{ "name": "a", "scripts": { "test": "mocha" } }` };
    expect(lostIn({ ...root, ...member, ...each("a/perf/b.test.js a/c.test.js") })).toEqual(["a/c.test.js"]);
  });
});

describe("a shell's globs", () => {
  confirm("one that a script hands to another", {
    files: {
      ...manifest({ test: "npm run -s base -- spec/**/*.js", base: "mocha base.js" }),
      ...each("base.js spec/a.js spec/deep/b.js"),
    },
    lost: { "spec/a.js": "shellGlob" },
    moves: { "spec/a.js": "spec/deep/a.js" },
  });

  confirm("a negated class leaves out letters, and a word that matches nothing is passed on", {
    files: {
      ...manifest({ test: "node --test t/**[!build]/a.js", other: "mocha deep/**/*.js 'spec/!(slow).js'" }),
      ...each("t/cart/a.js t/otel/a.js t/build/a.js", NODE_TEST),
      ...each("deep/x/y/b.js spec/c.js spec/slow.js"),
    },
    lost: { "t/otel/a.js": "pattern" },
    deliberate: ["spec/slow.js", "t/build/a.js"],
    cures: [["package.json", "/a.js", "/a.js t/otel/a.js"]],
  });
});

describe("a member of a workspace that has no test script", () => {
  const VITEST = `import { it } from "vitest";\nit("works", () => {});`;
  const lostWith = (script: string, more = {}) =>
    lostIn({
      ...manifest(script, { workspaces: ["packages/*", "examples/*"] }),
      "packages/a/package.json": `{ "name": "a", "scripts": { "test": "vitest run" } }`,
      "packages/b/package.json": `{ "name": "b", "scripts": { "build": "tsc" } }`,
      "examples/c/package.json": `{ "name": "c" }`,
      "site/package.json": `{ "name": "site" }`,
      ...each("packages/a/a.test.ts packages/b/b.test.ts examples/c/c.test.ts site/d.test.ts", VITEST),
      ...more,
    });

  it.each([
    "pnpm -r test",
    "pnpm --filter './packages/*' run test",
    "npm test --workspaces --if-present",
    "yarn workspaces foreach -A run test",
    "turbo run build test",
    "lerna run test",
    "bun run --filter '*' test",
  ])("is passed over by `%s`", (script) => expect(lostWith(script)).toEqual(["packages/b/b.test.ts"]));

  it.each([
    ["a command for one member", "pnpm --filter a test", {}],
    ["a command that leaves it out by name", "pnpm -r --filter=!b test", {}],
    ["a run from the root", "pnpm -r test && vitest run", {}],
    ["a runner that is started in each member", "pnpm -r test && pnpm -r exec vitest", {}],
    ["an unknown runner", "pnpm -r test && acme", {}],
    ["Nx, which infers tasks", "lerna run test", { "nx.json": "{}" }],
    ["a config of its own", "pnpm -r test", { "packages/b/vitest.config.ts": "export default {};" }],
    [
      "a script by another name",
      "pnpm -r test",
      { "packages/b/package.json": `{ "name": "b", "scripts": { "check": "vitest" } }` },
    ],
  ])("is not with %s", (_, script, more) => expect(lostWith(script, more)).toEqual([]));
});

describe("a second way to run tests", () => {
  it("keeps Ember's to its own folder", () => {
    const project = manifest(
      { test: "mocha node-tests", "test:ember": "ember test" },
      { devDependencies: { "ember-cli": "5" } },
    );
    const files = each("node-tests/a.js node-tests/deep/b.js tests/c-test.js");
    expect(lostIn({ ...project, ...files, "testem.json": "{}" })).toEqual(["node-tests/deep/b.js"]);
  });

  it("takes a variable that nothing fills for a file of the suite", () => {
    const project = { ...manifest({ test: "mocha", "test:one": "mocha $FILES" }), ...each("test/a.js test/deep/b.js") };
    expect(lostIn(project)).toEqual(["test/deep/b.js"]);
    expect(lostIn({ ...project, Jenkinsfile: "sh 'FILES=$(ls) npm run test:one'" })).toEqual([]);
  });
});

describe("scripts that run each test file as a program", () => {
  const listed = "node test/a.test.js && node test/b.test.js && node test/c.test.js";
  const files = each("test/a.test.js test/b.test.js test/c.test.js test/d.test.js", NODE_TEST);

  confirm("lose the one that they do not name", {
    files: { ...manifest(listed), ...files },
    lost: { "test/d.test.js": "unlisted" },
    cures: [["package.json", "c.test.js", "c.test.js && node test/d.test.js"]],
  });

  it.each([
    ["has only assertions", { "test/d.test.js": "assert.ok(1);" }, ["test/d.test.js"]],
    ["is in the README", { "README.md": "node test/d.test.js" }, []],
    ["is one of many", each("test/e.test.js", NODE_TEST), []],
    ["is found by another script", manifest({ test: listed, all: "node --test" }), []],
  ])("and one that %s", (_, more, lost) => {
    expect(lostIn({ ...manifest(listed), ...files, ...more })).toEqual(lost);
  });
});

confirm("a doubled dot is dropped from the new name", {
  files: { ...manifest("jest"), ...each("a.spec.js b.spec..js") },
  lost: { "b.spec..js": "fileName" },
  says: ["`b.spec.js`"],
});
