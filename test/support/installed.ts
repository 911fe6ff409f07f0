/** The package as users get it: packed from dist, and installed by npm once per ESLint version and test run. */
import fs from "node:fs";
import path from "node:path";
import { inject } from "vitest";
import { makeProject, repository, run, writeFiles } from "./project.js";

export const ESLINT_VERSIONS = [9, 10];

export const RECOMMENDED =
  'import hermetic from "eslint-plugin-hermetic";\nexport default hermetic.configs.recommended;\n';

const LONGEST_WAIT_MS = 600_000;

function manifestOf(folder: string) {
  return JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));
}

function claims(folder: string) {
  try {
    fs.mkdirSync(folder);
    return true;
  } catch (error) {
    if (error.code === "EEXIST") return false;
    throw error;
  }
}

/** The first test file to ask writes the files and runs the command. The others, in their own processes, wait. */
export function once(name: string, prepare: (folder: string) => string) {
  const folder = path.join(inject("sharedFolder"), name);
  const outcome = `${folder}.outcome`;
  if (claims(folder)) {
    let failure = "";
    try {
      const { status, output } = run(folder, prepare(folder));
      if (status !== 0) failure = `exit code ${status}\n${output}`;
    } catch (error) {
      failure = String(error);
    }
    fs.writeFileSync(`${outcome}.part`, failure);
    fs.renameSync(`${outcome}.part`, outcome);
  }
  for (const deadline = Date.now() + LONGEST_WAIT_MS; !fs.existsSync(outcome);) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${name}.`);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
  }
  const failure = fs.readFileSync(outcome, "utf8");
  if (failure) throw new Error(`Could not make ${name}: ${failure}`);
  return folder;
}

/** Commits all that is in a folder, whoever runs the tests. */
export const COMMIT_ALL =
  "git init --quiet && git add --all && git -c user.name=Test -c user.email=test@example.com -c commit.gpgsign=false commit --quiet --message all";

/** This repository as its next commit would have it, which is without dist or node_modules. */
export function checkedInCopy() {
  return once("checkout", (copy) => {
    for (const file of run(repository, "git ls-files -z --cached --others --exclude-standard").stdout.split("\0")) {
      if (file && fs.existsSync(path.join(repository, file)))
        fs.cpSync(path.join(repository, file), path.join(copy, file));
    }
    return COMMIT_ALL;
  });
}

export function tarball() {
  const manifest = manifestOf(repository);
  const folder = once("tarball", (staged) => {
    // npm runs `prepare` whenever it packs, which would rewrite dist under the tests that are running it.
    writeFiles(staged, { "package.json": JSON.stringify({ ...manifest, scripts: {} }) });
    for (const name of [...manifest.files, "LICENSE", "README.md"]) {
      fs.cpSync(path.join(repository, name), path.join(staged, name), { recursive: true });
    }
    return "npm pack --silent";
  });
  return path.join(folder, `${manifest.name}-${manifest.version}.tgz`);
}

/** Has the `package.json`, the lock file and the `node_modules` of an install. */
export function installFolder(major: number) {
  const { version } = manifestOf(path.join(repository, "node_modules", major === 9 ? "eslint9" : "eslint"));
  return once(`eslint-${major}`, (target) => {
    writeFiles(target, { "package.json": '{ "private": true }' });
    return `npm install --no-audit --no-fund eslint@${version} ${tarball()}`;
  });
}

/**
 * A scratch project with the package and one of `ESLINT_VERSIONS` installed, and an `eslint.config.mjs` that is
 * `RECOMMENDED` unless `files` has its own. Its `node_modules` is shared, so leave that as it is.
 */
export function installedProject(major: number, files: Record<string, string>, fixture?: string) {
  const root = makeProject({ "eslint.config.mjs": RECOMMENDED, ...files }, fixture);
  fs.symlinkSync(path.join(installFolder(major), "node_modules"), path.join(root, "node_modules"));
  return root;
}

/** Runs a command that starts with `eslint` or `hermetic` in an installed project, or in a folder of it. */
export function runInstalled(root: string, command: string, { folder = ".", env = {} } = {}) {
  return run(path.join(root, folder), `"${path.join(root, "node_modules/.bin")}"/${command}`, env);
}
