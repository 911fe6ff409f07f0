import fs from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import {
  findLostFile,
  findUndiscoverableJavaScriptTests,
} from "../../../../src/checks/no-undiscoverable-test/javascript/findings.js";
import { javascriptLayout } from "../../../../src/project/javascript/layout.js";
import { makeProject, repository, run, workspaceAt } from "../../../support/project.js";
import { findings } from "../python/scenario.js";

type Files = Record<string, string>;

/** Each prints its own path when it runs. */
export const TEST = `it("works", () => console.log(__filename));\n`;
export const NODE_TEST = `const { it } = require("node:test");\n${TEST}`;

export const each = (names: string, text = TEST): Files =>
  Object.fromEntries(
    names
      .trim()
      .split(/\s+/)
      .map((name) => [name, text]),
  );

export const manifest = (scripts: string | Files, rest = {}) => ({
  "package.json": JSON.stringify({
    name: "shop",
    scripts: typeof scripts === "string" ? { test: scripts } : scripts,
    ...rest,
  }),
});

export interface Scenario {
  files: Files;
  /** The message id for each file that has a finding. */
  lost: Files;
  /** Files with tests that do not run, and are meant not to. */
  deliberate?: string[];
  /** Edits for what no new file name cures: `[file, from, to]`. */
  cures?: [string, string, string][];
  moves?: Files;
  says?: string[];
  /** A runner that is too heavy to depend on. It is asked only where it is on `PATH`. */
  needs?: string;
}

// Jest and Vitest only list their files, which is much quicker than running them.
const LISTING = `jest() { command jest --listTests --no-cache "$@"; }; vitest() { shift; command vitest list --filesOnly "$@" --json; };`;

function idleFiles(root: string) {
  const workspace = workspaceAt(root);
  const PATH = [path.join(repository, "node_modules/.bin"), process.env.PATH].join(path.delimiter);
  let printed = "";
  for (const { directory, manifest } of javascriptLayout(workspace).packages) {
    for (const script of Object.values(manifest.scripts ?? {})) {
      const { status, output } = run(path.join(root, directory), `${LISTING} ${script}`, { PATH });
      expect(status, output).toBe(0);
      printed += output;
    }
  }
  const ran = new Set(printed.replaceAll(root, ` ${root}`).split(/[\s"]/));
  const { files, outputOf } = javascriptLayout(workspace);
  const forms = (file: string) => [file, outputOf.call(javascriptLayout(workspace), file) ?? file];
  return files.filter(
    (file) =>
      workspace.read(file).includes("__filename") && !forms(file).some((form) => ran.has(path.join(root, form))),
  );
}

/** The real runner must leave out exactly the files that are reported, and none once they are cured. */
export function confirm(
  title: string,
  { files, lost, deliberate = [], cures = [], moves = {}, says = [], needs }: Scenario,
) {
  it(title, async () => {
    const isAtHand = needs === undefined || run(".", `command -v ${needs}`).status === 0;
    const root = makeProject(files);
    const at = (file: string) => path.join(root, file);
    fs.symlinkSync(path.join(repository, "node_modules"), at("node_modules"));
    if (isAtHand) expect(idleFiles(root)).toEqual([...Object.keys(lost), ...deliberate].sort());
    const { messages } = await findings(root);
    expect(Object.fromEntries(messages.map(({ file, messageId }) => [file, messageId]))).toEqual(lost);
    expect(messages).toHaveLength(Object.keys(lost).length);
    for (const text of says) expect(messages.map(({ message }) => message).join("\n")).toContain(text);
    if (messages.length === 0) return;

    const workspace = workspaceAt(root);
    for (const [file, target] of messages.map(({ file }) => [
      file,
      moves[file] ?? findLostFile(workspace, file)?.rename,
    ])) {
      if (!target) continue;
      expect(fs.existsSync(at(target)), target).toBe(false);
      fs.renameSync(at(file), at(target));
    }
    for (const [file, from, to] of cures)
      fs.writeFileSync(at(file), fs.readFileSync(at(file), "utf8").replace(from, to));
    if (isAtHand) expect(idleFiles(root)).toEqual(deliberate.toSorted());
    expect((await findings(root)).messages).toEqual([]);
  });
}

/** What the rule finds in a project that no runner at hand can confirm. */
export function lostIn(files: Files, settings = {}) {
  const workspace = workspaceAt(makeProject(files), settings);
  return javascriptLayout(workspace).files.filter(
    (file) => findUndiscoverableJavaScriptTests(workspace, file).length > 0,
  );
}
