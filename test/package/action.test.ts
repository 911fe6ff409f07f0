import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, inject, it } from "vitest";
import { parse, stringify } from "yaml";
import { HERMETIC } from "../support/cli.js";
import { documented } from "../support/docs.js";
import { installFolder } from "../support/installed.js";
import { makeProject, repository, run, writeFiles } from "../support/project.js";
import { action, BASH, pathWithoutNode, runnerTemp } from "../support/wheel.js";

const INSTALL_TIMEOUT_MS = 900_000;

const WORKFLOWS = { annotate: documented("  annotate:"), scan: documented("  scan:"), check: documented("  check:") };
const stepsOf = (job: keyof typeof WORKFLOWS) => parse(WORKFLOWS[job]).jobs[job].steps;
const inputsOf = (job: keyof typeof WORKFLOWS) => stepsOf(job).find(({ uses }) => uses === "OWNER/REPO@COMMIT").with;

const CYCLE = {
  "app.py": 'import prices\n\nif __name__ == "__main__":\n    print(prices.RATE)\n',
  "prices.py": "import taxes\nRATE = 2\n",
  "taxes.py": "from prices import RATE\n",
};

function outputsIn(file: string) {
  const lines = fs.readFileSync(file, "utf8").matchAll(/^(.+?)=(.*)$/gm);
  return Object.fromEntries([...lines].map(([, name, value]) => [name, value]));
}

function findingsIn(log: string) {
  return JSON.parse(fs.readFileSync(log, "utf8")).runs[0].results.map(
    ({ ruleId, locations }) => `${locations[0].physicalLocation.artifactLocation.uri} ${ruleId}`,
  );
}

/** Runs the action's second step as a runner would, after the first, which all tests share. */
function runAction(workspace: string, given = {}) {
  const context = { "steps.install.outputs.command": outputsIn(path.join(runnerTemp(), "install.outputs")).command };
  for (const [name, input] of Object.entries(action.inputs)) context[`inputs.${name}`] = given[name] ?? input.default;
  const expand = (text: string) => text.replace(/\$\{\{ (\S+) \}\}/g, (_, name) => context[name]);

  const [, step] = action.runs.steps;
  const files = makeProject({ "step.sh": step.run, outputs: "" });
  const { status, output } = run(path.join(workspace, expand(step["working-directory"])), `${BASH} ${files}/step.sh`, {
    ...Object.fromEntries(Object.entries(step.env).map(([name, value]) => [name, expand(value)])),
    PATH: pathWithoutNode(),
    RUNNER_OS: "Linux",
    GITHUB_OUTPUT: path.join(files, "outputs"),
  });
  return { status, output, outputs: outputsIn(path.join(files, "outputs")) };
}

it.skipIf(run(repository, "command -v actionlint").status !== 0)("passes actionlint, as do the workflows", () => {
  // actionlint reads only the inputs and outputs of an action, so its steps are given to it as a workflow too.
  const inputs = Object.fromEntries(Object.keys(action.inputs).map((name) => [name, { type: "string" }]));
  const job = { "runs-on": "ubuntu-latest", steps: action.runs.steps };
  const root = makeProject({
    "action.yml": fs.readFileSync(path.join(repository, "action.yml"), "utf8"),
    ".github/workflows/steps.yml": stringify({ on: { workflow_call: { inputs } }, jobs: { job } }),
  });
  for (const [name, text] of Object.entries(WORKFLOWS)) {
    writeFiles(root, { [`.github/workflows/${name}.yml`]: text.replace("OWNER/REPO@COMMIT", "./") });
  }
  expect(run(root, "git init --quiet && actionlint")).toMatchObject({ status: 0, output: "" });
});

it("has no expression in a script, where an input would be read as code", () => {
  expect(action.runs.steps.filter((step) => step.run.includes("${{"))).toEqual([]);
});

describe("the action's steps", () => {
  beforeAll(() => void runnerTemp(), INSTALL_TIMEOUT_MS);

  it.each([
    ["annotate", "--format github"],
    ["scan", ""],
  ] as const)("fail on an error, show it and write the log, in the job %s", (job, format) => {
    const root = makeProject(CYCLE);
    const log = path.join(root, "hermetic.sarif");
    expect(runAction(root, inputsOf(job))).toEqual({
      status: 1,
      output: run(root, `${HERMETIC} check ${format}`).output,
      outputs: { "sarif-file": log },
    });
    expect(findingsIn(log)).toEqual(["taxes.py hermetic/no-circular-import"]);
  });

  it("take each input as plain text", () => {
    const root = makeProject({
      "api/my $(app)/a.py": "",
      "api/-b.py": "",
      "api/broken.py": "def (",
      "api/hermetic.toml": "[",
    });
    const inputs = {
      "working-directory": "api",
      paths: "my $(app)\n\n-b.py\n",
      args: "--isolated\n--no-cache ",
      "sarif-file": "new folder/a;b.sarif",
    };
    const log = path.join(root, "api/new folder/a;b.sarif");
    expect(runAction(root, inputs)).toEqual({ status: 0, output: "", outputs: { "sarif-file": log } });
    expect(findingsIn(log)).toEqual([]);
  });

  it.each([
    [{ paths: "gone" }, "hermetic: gone does not exist.\n"],
    [{ annotations: "yes" }, "::error::The input 'annotations' must be true or false.\n"],
  ])("offer no log for %j, not even an old one", (inputs, output) => {
    expect(runAction(makeProject({ "hermetic.sarif": "{}" }), inputs)).toEqual({ status: 2, output, outputs: {} });
  });
});

it("runs the steps of the workflow for npm", { timeout: INSTALL_TIMEOUT_MS }, () => {
  // The lock file names the tarball by a relative path.
  const root = fs.mkdtempSync(path.join(inject("sharedFolder"), "workflow-"));
  writeFiles(root, CYCLE);
  for (const file of ["package.json", "package-lock.json"]) {
    fs.copyFileSync(path.join(installFolder(10), file), path.join(root, file));
  }
  const steps = stepsOf("check");
  const scripts = steps.flatMap((step) => step.run ?? []);
  expect(scripts.map((script) => run(root, script, { npm_config_prefer_offline: "true" }).status)).toEqual([0, 1]);
  expect(findingsIn(path.join(root, steps.at(-1).with.sarif_file))).toEqual(["taxes.py hermetic/no-circular-import"]);
});
