import fs from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { findLostTests } from "../../../../src/checks/no-undiscoverable-test/python/findings.js";
import { lint } from "../../../support/lint.js";
import { dedent, makeProject, run, workspaceAt, writeFiles } from "../../../support/project.js";

type Files = Record<string, string>;

export interface Scenario {
  /** Each `RUNS` marks the body of a test, and becomes an assertion that logs its own execution. */
  files: Files;
  command: string;
  /** The message ids for each file that has findings. */
  lost: Record<string, string[]>;
  /** Files with tests that do not run, and are meant not to. */
  deliberate?: string[];
  /** Edits for what no suggestion, new `__init__.py` or new file name cures: `[file, from, to]`. */
  cures?: [string, string | RegExp, string][];
  /** Text that some message must hold. */
  says?: string[];
}

export const testCase = (name = "Cases", method = "test_it") =>
  `import unittest\nclass ${name}(unittest.TestCase):\n    def ${method}(self):\n        RUNS\n`;
export const testFunction = (name = "test_it") => `def ${name}():\n    RUNS\n`;
export const makefile = (...commands: string[]) => `test:\n${commands.map((command) => `\t${command}\n`).join("")}`;

export const site = (settings = "") => ({
  "manage.py": `
    import os, sys
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "settings")
    from django.core.management import execute_from_command_line
    execute_from_command_line(sys.argv)
  `,
  "settings.py": `SECRET_KEY = "x"\n${settings}\n`,
  "shop/__init__.py": "",
});

function instrument(files: Files) {
  const ids: string[] = [];
  const entries = Object.entries(files).map(([file, text]) => [
    file,
    dedent(text).replaceAll("RUNS", () => {
      ids.push(`${file}#${ids.length}`);
      return `assert open(__import__("os").environ["LOG"], "a").write("${ids.at(-1)} ")`;
    }),
  ]);
  return { ids, files: Object.fromEntries(entries) };
}

export async function findings(root: string, settings = {}) {
  const messages = await lint(root, { rule: "no-undiscoverable-test", settings });
  const byFile: Record<string, string[]> = {};
  for (const { file, messageId, message } of messages) (byFile[file] ??= []).push(messageId ?? message);
  return { messages, byFile };
}

/** What the rule finds in a project that no runner needs to confirm. */
export async function lostIn(files: Files, settings = {}) {
  return (await findings(makeProject(instrument(files).files), settings)).byFile;
}

function filesWithIdleTests(root: string, command: string, ids: string[]) {
  const LOG = path.join(root, "ran.log");
  fs.writeFileSync(LOG, "");
  const { status, output } = run(root, command, { LOG, PYTEST_DISABLE_PLUGIN_AUTOLOAD: "1" });
  expect(status, output).toBe(0);
  const ran = fs.readFileSync(LOG, "utf8").split(" ");
  return [...new Set(ids.filter((id) => !ran.includes(id)).map((id) => id.replace(/#\d+$/, "")))].sort();
}

function applyCures(root: string, messages, cures: Scenario["cures"] = []) {
  const edit = (file: string, change: (text: string) => string) =>
    fs.writeFileSync(path.join(root, file), change(fs.readFileSync(path.join(root, file), "utf8")));
  const workspace = workspaceAt(root);
  const obstacles = [...new Set<string>(messages.map(({ file }) => file))].flatMap((file) =>
    findLostTests(workspace, file).flatMap(({ loss }) =>
      "obstacles" in loss ? loss.obstacles.map((obstacle) => ({ file, obstacle })) : [],
    ),
  );
  for (const { file, suggestions } of messages.toReversed()) {
    const fix = suggestions?.[0]?.fix;
    if (fix) edit(file, (text) => text.slice(0, fix.range[0]) + fix.text + text.slice(fix.range[1]));
  }
  for (const [file, from, to] of cures) edit(file, (text) => text.replace(from, to));
  for (const { file, obstacle } of obstacles) {
    if (obstacle.cause === "missingInit")
      writeFiles(root, Object.fromEntries(obstacle.create.map((init) => [init, ""])));
    if (obstacle.cause === "fileName" && obstacle.rename)
      fs.renameSync(path.join(root, file), path.join(root, obstacle.rename));
  }
}

/** The real runner must leave out tests in exactly the files that are reported, and none once they are cured. */
export function confirm(title: string, { files: written, command, lost, deliberate = [], cures, says = [] }: Scenario) {
  it(title, async () => {
    const { ids, files } = instrument(written);
    const root = makeProject(files);
    const { messages, byFile } = await findings(root);
    expect(filesWithIdleTests(root, command, ids)).toEqual([...Object.keys(lost), ...deliberate].sort());
    expect(byFile).toEqual(lost);
    for (const text of says) expect(messages.map(({ message }) => message).join("\n")).toContain(text);
    if (messages.length === 0) return;

    applyCures(root, messages, cures);
    expect(filesWithIdleTests(root, command, ids)).toEqual(deliberate.toSorted());
    expect((await findings(root)).byFile).toEqual({});
  });
}
