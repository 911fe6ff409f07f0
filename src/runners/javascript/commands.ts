/** Which of the project's commands start a JavaScript test runner. */
import { posix } from "node:path";
import { remember } from "../../model/cache.js";
import { isAmong, UNKNOWN } from "../../project/commands/command.js";
import {
  optionValues,
  programName,
  projectCommands,
  TEST_COMMANDS_SOURCE,
  type Command,
} from "../../project/commands/index.js";
import { commandsIn } from "../../project/commands/shell.js";
import { tableAt } from "../../project/config-files.js";
import { npmPackages } from "../../project/javascript/packages.js";
import { isInside } from "../../project/paths.js";
import { perWorkspace, type Workspace } from "../../project/workspace.js";
import { JAVASCRIPT_RUNNERS } from "./index.js";
import { launchesJest } from "./jest/wrappers.js";
import { NODE_PROGRAMS } from "./node-test.js";
import type { Invocation, JavaScriptRunner } from "./runner.js";

export interface PackageCommand {
  command: Command;
  /** The script that starts it, with the variables that it has. */
  scriptName?: string;
  /** The script in whose own text it stands. */
  holderName?: string;
}

export interface RunnerCommand extends PackageCommand {
  runner: JavaScriptRunner;
  invocation: Invocation;
  /** It is one of the places where the command may run. */
  isGuess: boolean;
}

const FANS_OUT = /^(lerna|turbo|nx|pnpm|yarn|npm|bun|wsrun|ultra|rush)$/;
const NOT_A_START = /^(add|install|i|remove|why|ls|list|up|update|upgrade|info|view)$/;
/** The options of `exec` are gone by the time that a command is known, so they are looked for in its file. */
const EXEC_IN_PACKAGES = /\bp?npm (?=.*\bexec\b).*?(?<= )(-r|--recursive|--filter|-F|--workspaces?|-ws?)\b/;
const TAKES_COMMANDS =
  /^(concurrently|cross-env-shell|start-server-and-test|start-test|server-test|nodemon|firebase|retry)$/;

function execsInPackages(text: string, program: string): boolean {
  return text.split(/[\n&;]|",/).some((part) => part.includes(program) && EXEC_IN_PACKAGES.test(part));
}

/** `jest` for `node_modules/jest/bin/jest.js`, `node_modules/.bin/jest` and `jest@29`. */
function toolName(word: string): string {
  const installed = /node_modules\/(?!\.bin\/)((?:@[\w-]+\/)?[\w-]+)\//.exec(word)?.[1];
  return installed ?? programName(word).replace(/@[\w.^~]+$/, "");
}

/** An unknown word could be any option, unless it is the value of one or starts as a path. */
function isReadable({ options }: JavaScriptRunner, word: string, previous = ""): boolean {
  if (!word.includes(UNKNOWN) || /^(--[\w.-]+=|[\w./])/.test(word)) return true;
  const plain = (option: string) => option.replace(/(?<=\w)-/g, "").toLowerCase();
  return options?.valued.some((entry) => isAmong(plain(entry), plain(previous))) ?? false;
}

const keyOf = ({ source, cwd }: Command, argv: string[]) => JSON.stringify([source, cwd, argv]);

/** The script that holds each command: of those that lead to it, the one whose text has most of its words. */
function scriptNames(workspace: Workspace): (command: Command) => Omit<PackageCommand, "command"> {
  const holders = new Map<string, { name: string; words: number; env: string }[]>();
  for (const { directory, manifest } of npmPackages(workspace).all) {
    for (const [name, text] of Object.entries(tableAt(manifest, "scripts"))) {
      if (typeof text !== "string") continue;
      const written = new Set(text.split(/[\s"']+/));
      for (const command of commandsIn(workspace, posix.join(directory, "package.json"), { text, cwd: directory })) {
        const words = command.argv.filter((word) => written.has(word)).length;
        remember(holders, keyOf(command, command.argv), () => []).push({
          name,
          words,
          env: JSON.stringify(command.env),
        });
      }
    }
  }
  // A caller may have added arguments and variables.
  return (command) => {
    const lists = command.argv.map((_, end) => holders.get(keyOf(command, command.argv.slice(0, end + 1))));
    const isAlike = ({ env }: { env: string }) => env === JSON.stringify(command.env);
    const byWords = lists.findLast(Boolean)?.toSorted((a, b) => b.words - a.words) ?? [];
    return { scriptName: (byWords.find(isAlike) ?? byWords[0])?.name, holderName: byWords[0]?.name };
  };
}

/** The commands that count: those in the settings if one of them starts a runner, or else all of the project's. */
export const packageCommands = perWorkspace((workspace): PackageCommand[] => {
  const nameOf = scriptNames(workspace);
  const all = projectCommands(workspace).flatMap((command) => {
    const texts = TAKES_COMMANDS.test(toolName(command.argv[0] ?? "")) ? command.argv.slice(1) : [];
    const inner = texts.flatMap((text) => commandsIn(workspace, command.source, { text, cwd: command.cwd }));
    return [command, ...inner].map((each) => ({ command: each, ...nameOf(command) }));
  });
  const given = all.filter(({ command }) => command.source === TEST_COMMANDS_SOURCE);
  return given.some((each) => runnerCommands(workspace, each).length > 0) ? given : all;
});

/** The runner may come after another program: `yarn jest`, `node --inspect node_modules/.bin/jest`, `lerna exec jest`. */
export function runnerCommands(workspace: Workspace, found: PackageCommand): RunnerCommand[] {
  const { words: argv, cwd, env, source, shellGlobs, hasUnknownFolder } = found.command;
  const rest = { cwd, env, source, shellGlobs };
  const first = toolName(argv[0] ?? "");
  const isNode = NODE_PROGRAMS.test(first);
  if (FANS_OUT.test(first) && argv.some((word) => NOT_A_START.test(word))) return [];
  for (const [index, word] of argv.entries()) {
    const mayStart =
      index === 0 ||
      (isNode
        ? word.includes("node_modules/") || launchesJest(workspace, cwd, word)
        : FANS_OUT.test(first) || /test|^cover|^istanbul/.test(found.scriptName ?? ""));
    const [program, args] = [
      isNode && launchesJest(workspace, cwd, word) ? "jest" : toolName(word),
      argv.slice(index + 1).filter((arg, at) => at > 0 || arg !== "--"),
    ];
    const runner =
      mayStart && !/^(echo|rm|rimraf|cd|mkdir)$/.test(first)
        ? JAVASCRIPT_RUNNERS.find(({ starts }) => starts(program, args, { workspace, cwd }))
        : undefined;
    if (!runner) continue;
    if (args.some((arg) => /^--(version|help|clearCache|showConfig|init)$/.test(arg))) return [];
    const before = argv.slice(1, index);
    const preloads = isNode && runner.name === "mocha" ? optionValues(before, "-r", "--require", "--import") : [];
    const known = args.filter((arg, at) => isReadable(runner, arg, args[at - 1]));
    const opaque =
      hasUnknownFolder ||
      known.length < args.length ||
      before.some((each) => each.includes(UNKNOWN)) ||
      /^(xargs|find|parallel)$/.test(first);
    const invocation = { ...rest, opaque, program, args: [...preloads.map((path) => `--require=${path}`), ...known] };
    const fansOut = FANS_OUT.test(first) && before.some((each) => !/^(run|-T|--top-level|-s|--silent)$/.test(each));
    const mayFanOut = fansOut || execsInPackages(workspace.read(rest.source) ?? "", word);
    const members = mayFanOut
      ? npmPackages(workspace).all.filter(({ directory }) => directory !== rest.cwd && isInside(rest.cwd, directory))
      : [];
    return [
      { ...found, runner, invocation, isGuess: fansOut },
      ...members.map(({ directory }) => ({
        ...found,
        runner,
        invocation: { ...invocation, cwd: directory },
        isGuess: true,
      })),
    ];
  }
  return [];
}
