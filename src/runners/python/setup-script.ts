/** `setup.py test`, which setuptools dropped in version 72, and the commands that plugins add beside it. */
import { posix } from "node:path";
import type { Expression } from "../../model/facts.js";
import { allStatements, expressionsIn } from "../../model/walk.js";
import { readIni } from "../../project/config-files.js";
import { optionValues } from "../../project/commands/index.js";
import { pythonFacts } from "../../project/python/facts.js";
import { wordsOf } from "../../project/python/pytest-config.js";
import { staticString } from "../../project/python/static-values.js";
import type { Workspace } from "../../project/workspace.js";
import type { CommandLine } from "../run.js";
import { findLabel } from "./labels.js";
import { setupCommandIn, type Launch, type TestCommand } from "./launches.js";
import { commandsInProgram } from "./program-commands.js";

const UNKNOWN_RUNNER: Launch = { program: "unknown", args: [] };

/** The values given for a name, as a keyword or as a key of a dict. */
function valuesGiven(workspace: Workspace, file: string, name: string): Expression[] {
  return expressionsIn(allStatements(pythonFacts(workspace, file).body)).flatMap((it) => {
    if (it.kind === "call") return it.args.flatMap((arg) => (arg.name === name ? arg.value : []));
    if (it.kind !== "mapping") return [];
    return it.entries.flatMap(({ key, value }) => (key?.kind === "constant" && key.value === name ? value : []));
  });
}

/** Its loader takes the `TestCase` classes of every module in a package, whatever the module's name. */
function scanning(line: CommandLine, within: string): TestCommand {
  return { ...line, program: "unittest", args: [], opaque: true, within: [within] };
}

function suiteCommands(workspace: Workspace, file: string, line: CommandLine, suite: string): TestCommand[] {
  if (suite === "nose.collector") return [{ ...line, program: "nose" }];
  const found = findLabel(workspace, line.cwd, suite);
  if (!found) return [{ ...line, ...UNKNOWN_RUNNER }];
  const isModule = found.path.replace(/\.py$/, "").endsWith(suite.replaceAll(".", "/"));
  // Any other name is a function, which may start a runner or build a suite.
  if (!isModule) return [{ ...line, ...UNKNOWN_RUNNER }];
  const addsMore = /\b(additional_tests|load_tests)\b/.test(workspace.read(found.file ?? file) ?? "");
  return [scanning(line, addsMore ? line.cwd : found.path)];
}

function commandsFor(workspace: Workspace, file: string, line: CommandLine, args: readonly string[]): TestCommand[] {
  const config = readIni(workspace, posix.join(posix.dirname(file), "setup.cfg"));
  const written = setupCommandIn(args);
  if (written === undefined) return [];
  const given = [...wordsOf(config?.aliases?.[written] ?? written), ...args.slice(args.indexOf(written) + 1)];
  const name = setupCommandIn(given);
  if (name === undefined || valuesGiven(workspace, file, name).length > 0) {
    const own = commandsInProgram(workspace, file, pythonFacts(workspace, file).body, line);
    return own.length > 0 ? own : [{ ...line, ...UNKNOWN_RUNNER }];
  }
  if (name === "pytest")
    return [{ ...line, program: "pytest", args: optionValues(given, "--addopts").flatMap(wordsOf) }];
  if (name === "nosetests") return [{ ...line, program: "nose", args: given.slice(given.indexOf(name) + 1) }];

  const text = workspace.read(file) ?? "";
  if (name !== "test" || /\b(test_loader|pbr)\b|\bcmdclass\b(?!\s*=\s*(\{|versioneer))/.test(text))
    return [{ ...line, ...UNKNOWN_RUNNER }];
  const suites = [
    ...optionValues(given, "-s", "--test-suite"),
    ...valuesGiven(workspace, file, "test_suite").map((value) => staticString(workspace, file, value)),
    ...wordsOf(config?.options?.test_suite),
  ];
  if (suites.length === 0) return [scanning(line, line.cwd)];
  return suites.flatMap((suite) =>
    suite === undefined ? { ...line, ...UNKNOWN_RUNNER } : suiteCommands(workspace, file, line, suite),
  );
}

export function setupScriptCommands(workspace: Workspace, file: string, line: CommandLine): TestCommand[] {
  return commandsFor(workspace, file, { ...line, args: [] }, line.args).map((command) => ({
    ...command,
    launcher: file,
    isLeftOver: true,
  }));
}
