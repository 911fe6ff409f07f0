/** The package as Python users get it: built by pip from a clone and installed, once per test run, with no Node on PATH. */
import fs from "node:fs";
import path from "node:path";
import { parse } from "yaml";
import { checkedInCopy, once } from "./installed.js";
import { repository, run, writeFiles } from "./project.js";

export const action = parse(fs.readFileSync(path.join(repository, "action.yml"), "utf8"));

/** How GitHub runs a step with `shell: bash`. */
export const BASH = "bash --noprofile --norc -eo pipefail";

const NODE_PROGRAMS = ["node", "nodejs", "npm", "npx", "corepack"];

/** Node usually shares its folder with git and the shell, so this has links to all the rest. */
export function pathWithoutNode() {
  const links = once("without-node", (folder) => {
    const taken = new Set(NODE_PROGRAMS);
    for (const from of process.env.PATH.split(path.delimiter).filter((each) => fs.existsSync(each))) {
      for (const name of fs.readdirSync(from).filter((each) => !taken.has(each))) {
        taken.add(name);
        fs.symlinkSync(path.resolve(from, name), path.join(folder, name));
      }
    }
    return `PATH="${folder}"; ! command -v node`;
  });
  return [path.join(repository, ".venv/bin"), links].join(path.delimiter);
}

export function wheel() {
  const folder = once("wheel", () => {
    // Each would leave a package out, or put it elsewhere, if the build obeyed it.
    const usersConfig =
      "NODE_ENV=production npm_config_omit=optional npm_config_legacy_peer_deps=true npm_config_install_strategy=linked";
    // .venv has what the build requires.
    const build = `python -m pip wheel --no-deps --no-build-isolation --check-build-dependencies "${checkedInCopy()}"`;
    return `PATH="${pathWithoutNode()}" ${usersConfig} npm_config_prefer_offline=true ${build}`;
  });
  return path.join(folder, fs.readdirSync(folder)[0]);
}

/** The runner's temporary folder after the action's first step, which makes a virtualenv and installs the wheel. */
export function runnerTemp() {
  return once("runner", (folder) => {
    writeFiles(folder, { "step.sh": action.runs.steps[0].run });
    const runner = `RUNNER_OS=Linux RUNNER_TEMP="${folder}" GITHUB_OUTPUT=install.outputs`;
    return `PATH="${pathWithoutNode()}" ${runner} PACKAGE="${wheel()}" ${BASH} step.sh`;
  });
}

export function venvBin() {
  return path.join(runnerTemp(), "hermetic/bin");
}

/** Runs a shell command with that virtualenv active. */
export function runFromWheel(cwd: string, command: string, env = {}) {
  return run(cwd, command, { PATH: [venvBin(), pathWithoutNode()].join(path.delimiter), ...env });
}
