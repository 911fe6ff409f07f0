/** Walks shell text and lists every command that it may run. Every branch counts. */
import { posix } from "node:path";
import { forEachChild, parse, type Assignment, type Command as SimpleCommand, type SyntaxNode } from "unbash";
import { resolvePath } from "../paths.js";
import type { Workspace } from "../workspace.js";
import {
  absolute,
  locate,
  mountedPaths,
  programName,
  ROOT,
  shellText,
  UNKNOWN,
  type Command,
  type Snippet,
} from "./command.js";
import { isShellScript } from "./sources/shell-scripts.js";
import { packageScript } from "./sources/tasks.js";
import { anyMatchOf, foundBy } from "./listings.js";
import { argumentsOf, expandFields, expandText, type Field, type Variables } from "./words.js";
import { unwrap } from "./wrappers.js";

interface Shell extends Variables {
  source: string;
  /** It changed to a folder that is not known. */
  lost: boolean;
  hasEnvFile?: true;
  exported: Set<string>;
  functions: Map<string, SyntaxNode>;
  /** Where `popd` returns to. */
  pushed: { cwd: string; lost: boolean }[];
  /** The functions, scripts and tasks that are running, so that none enters itself. */
  running: readonly string[];
}

const DECLARES = new Set(["export", "local", "readonly", "declare", "typeset"]);
const SHELLS = new Set(["sh", "bash", "dash", "ash", "zsh"]);
const PROJECT_FILES = ["manage.py", "pyproject.toml", "setup.py", "requirements.txt", "package.json"];
/** Loops and calls multiply, so one snippet gets this many steps. */
const MAX_STEPS = 20_000;

function fork(shell: Shell, env: Record<string, string> = {}): Shell {
  const values = new Map(shell.values);
  for (const [name, value] of Object.entries(env)) values.set(name, [value]);
  return { ...shell, values, exported: new Set([...shell.exported, ...Object.keys(env)]), pushed: [...shell.pushed] };
}

function relativeTo(cwd: string, text: string): string {
  return text.replace(/\/\uE001([^:,\s]*)/g, (_, path: string) => posix.relative(`/_/${cwd}`, `/_/${path}`) || ".");
}

class Walker {
  readonly commands: Command[] = [];
  #steps = 0;

  constructor(private readonly workspace: Workspace) {}

  visit(node: SyntaxNode, shell: Shell): void {
    if (this.#steps++ > MAX_STEPS) return;
    if (node.type === "Command") this.#simpleCommand(node, shell);
    else if (node.type === "Subshell") this.visit(node.body, fork(shell));
    else if (node.type === "Function") shell.functions.set(node.name.value, node.body);
    else if (node.type === "Pipeline") this.#pipeline(node.commands, shell);
    else if (node.type === "For") {
      const items = node.wordlist?.flatMap((word) => expandFields(word, shell)) ?? [];
      for (const { text, glob } of items.length > 0 ? items : [{ text: UNKNOWN }]) {
        shell.values.set(node.name.value, [glob ? anyMatchOf(text) : text]);
        this.#branch(node.body, shell);
      }
    } else if (node.type === "CaseItem") this.#branch(node.body, shell);
    else if (node.type === "If") {
      this.visit(node.clause, shell);
      for (const branch of [node.then, ...node.elif, node.else]) if (branch) this.#branch(branch, shell);
    } else if (node.type !== "Word") {
      forEachChild(node, (child) => {
        this.visit(child, shell);
      });
    }
  }

  changeDirectory(shell: Shell, written: string): void {
    const isMounted = written.startsWith("/") && !written.startsWith(ROOT);
    const candidates = isMounted
      ? [
          ...mountedPaths(written).flatMap((path) => (this.#isMerePackage(path) ? [] : resolvePath(".", path))),
          shell.cwd,
        ]
      : [locate(shell.cwd, written)];
    const found = candidates.find((path) => path !== undefined && this.workspace.isDirectory(path));
    shell.lost = found === undefined || (shell.lost && !written.startsWith("/"));
    shell.cwd = found ?? shell.cwd;
  }

  /** `/opt/shop` is named after the project, and so is the package `shop`, which is no place to run from. */
  #isMerePackage(folder: string): boolean {
    const holds = (name: string) => this.workspace.isFile(`${folder}/${name}`);
    return !folder.includes("/") && holds("__init__.py") && !PROJECT_FILES.some(holds);
  }

  /** Code that may not run. Its `cd` ends with it, and a variable that it changes has no one value afterwards. */
  #branch(node: SyntaxNode, shell: Shell): void {
    const inner = fork(shell);
    this.visit(node, inner);
    for (const name of inner.exported) shell.exported.add(name);
    for (const [name, values] of inner.values) {
      const before = shell.values.get(name);
      if (name !== "@" && before?.join() !== values.join()) shell.values.set(name, before ? [UNKNOWN] : values);
    }
  }

  /** `xargs` runs its command with the paths that the pipeline lists. */
  #pipeline(stages: readonly SyntaxNode[], shell: Shell): void {
    const texts = stages.map((stage) => (stage.type === "Command" ? argumentsOf(stage, shell) : []));
    for (const [index, stage] of stages.entries()) {
      const [name, ...rest] = texts[index] ?? [];
      const start = rest.findIndex((word) => !/^(-[0rt]|-[nPL]\d*|\d+|--null|--no-run-if-empty)$/.test(word));
      const paths = name === "xargs" && /^[^-]/.test(rest[start] ?? "-") ? foundBy(texts.slice(0, index)) : undefined;
      if (paths)
        this.#program(
          [...rest.slice(start), ...paths].map((text) => ({ text })),
          shell,
        );
      else this.visit(stage, shell);
    }
  }

  #assign({ name, value, append }: Assignment, shell: Shell): void {
    const before = append ? (shell.values.get(name) ?? []) : [];
    const values =
      value.type === "Word"
        ? [before.join(" ") + expandText(value, shell)]
        : [...before, ...value.elements.flatMap((word) => expandFields(word, shell)).map(({ text }) => text)];
    shell.values.set(name, values);
  }

  #simpleCommand(node: SimpleCommand, shell: Shell): void {
    const prefix = node.prefix.filter((part) => part.type === "Assignment");
    const own = node.name && prefix.length > 0 ? fork(shell) : shell;
    for (const part of prefix) {
      this.#assign(part, own);
      if (node.name) own.exported.add(part.name);
    }
    if (!node.name) return;
    if (DECLARES.has(node.name.value)) {
      for (const arg of node.args) {
        if (arg.type === "Assignment") this.#assign(arg, shell);
        if (node.name.value === "export") shell.exported.add(arg.type === "Word" ? arg.value : arg.name);
      }
      return;
    }
    const words = [node.name, ...node.args].flatMap((arg) => (arg.type === "Word" ? expandFields(arg, shell) : []));
    if (!this.#builtin(words, own)) this.#program(words, own);
  }

  #builtin(words: Field[], shell: Shell): boolean {
    const [name = "", ...args] = words.map(({ text }) => text);
    const body = shell.functions.get(name);
    if (body) {
      if (shell.running.includes(name)) return true;
      const inner = { ...fork(shell), running: [...shell.running, name] };
      inner.values.set("@", args);
      this.visit(body, inner);
    } else if ((name === "cd" && args[0] === "-") || name === "popd") {
      Object.assign(shell, shell.pushed.pop());
    } else if (name === "cd" || name === "pushd") {
      shell.pushed.push({ cwd: shell.cwd, lost: shell.lost });
      this.changeDirectory(shell, args.at(-1) ?? UNKNOWN);
    } else if (name === "shift") {
      shell.values.set("@", shell.values.get("@")?.slice(1) ?? []);
    } else if (name === "eval") {
      this.visit(parse(args.join(" ")), shell);
    } else {
      return name === "";
    }
    return true;
  }

  #program(written: Field[], outer: Shell): void {
    // An unknown first word is most often a runner of some kind, put before the real command.
    const start = written.findIndex(({ text }) => !programName(text).includes(UNKNOWN));
    if (start < 0) return;
    const { words, env, chdirs, hasEnvFile } = unwrap(written.slice(start));
    const shell = fork(outer, env);
    shell.hasEnvFile ??= hasEnvFile;
    for (const folder of chdirs) this.changeDirectory(shell, folder);
    const [first, ...args] = words;
    if (!first) return;
    const program = first.text.includes(UNKNOWN) ? programName(first.text) : first.text;
    if (program.includes(UNKNOWN) || this.#enter(program, args, shell)) return;

    // `--name=$VALUE` is still one option, and its reader knows whether the value matters.
    const known = args.filter(({ text }) => !text.includes(UNKNOWN) || /^--[\w-]+=/.test(text));
    const finish = (text: string) => relativeTo(shell.cwd, text);
    const variables = [...shell.exported].flatMap((name): [string, string][] => {
      const parts = shell.values.get(name)?.join(" ").split(":") ?? [];
      const kept = parts.filter((part) => !part.includes(UNKNOWN));
      return kept.length > 0 ? [[name, finish(kept.join(":"))]] : [];
    });
    const line = (fields: Field[]) =>
      [...(program === "-m" ? ["python"] : []), program, ...fields.map(({ text }) => text)].map(finish);
    this.commands.push({
      argv: line(known),
      words: line(args),
      hasUnknownFolder: shell.lost,
      cwd: shell.cwd,
      env: Object.fromEntries(variables),
      ...(shell.hasEnvFile && { hasEnvFile: true }),
      source: shell.source,
      opaque: shell.lost || known.length < args.length,
      shellGlobs: known.filter(({ glob }) => glob).map(({ text }) => finish(text)),
    });
  }

  /** Follows `sh -c`, a shell script of the project or a package script. False if the command is none of these. */
  #enter(program: string, fields: Field[], shell: Shell): boolean {
    const args = fields.map(({ text }) => text);
    const argv = [program, ...args];
    const run = (text: string, source: string, name: string, parameters: string[]) => {
      if (shell.running.includes(name)) return true;
      shell.values.set("@", parameters);
      this.visit(parse(text), { ...shell, source, functions: new Map(), running: [...shell.running, name] });
      return true;
    };

    const isShell = SHELLS.has(programName(program));
    const inline = isShell ? args.findIndex((arg) => /^-[a-z]*c$/.test(arg)) : -1;
    const text = inline < 0 ? undefined : args[inline + 1];
    if (text !== undefined) return run(text, shell.source, text, args.slice(inline + 3));

    const [path = "", ...parameters] = isShell ? args.slice(args.findIndex((arg) => !arg.startsWith("-"))) : argv;
    const file = isShell || path.includes("/") ? locate(shell.cwd, path) : undefined;
    if (file !== undefined && this.workspace.isFile(file) && isShellScript(this.workspace, file)) {
      shell.values.set("0", [absolute(file)]);
      return run(this.workspace.read(file) ?? "", file, file, parameters);
    }

    const script = packageScript(this.workspace, shell.cwd, argv);
    if (!script) return false;
    shell.cwd = posix.dirname(script.source);
    // The calling script's shell has expanded these, as that of the called one would.
    const isExpanded = (word: string) =>
      shell.source === script.source && fields.some(({ text, glob }) => glob && text === word && !/[\s'"$]/.test(word));
    const handed = script.args.map((word) => (isExpanded(word) ? word : shellText([word]))).join(" ");
    return run(`${script.text} ${handed}`, script.source, `${script.source} ${script.text}`, []);
  }
}

export function commandsIn(workspace: Workspace, source: string, { text, cwd, chdir, env }: Snippet): Command[] {
  const walker = new Walker(workspace);
  const values = new Map([["0", [absolute(source)]]]);
  const fresh = { source, cwd, values, lost: false, pushed: [], running: [source] };
  const shell = fork({ ...fresh, exported: new Set(), functions: new Map() }, env);
  if (chdir !== undefined) walker.changeDirectory(shell, chdir);
  walker.visit(parse(text.replaceAll("\r\n", "\n")), shell);
  return walker.commands;
}
