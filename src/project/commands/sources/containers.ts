/** What a deployment starts: Procfiles, Dockerfiles and Compose files. */
import { posix } from "node:path";
import { attempt } from "../../../model/attempt.js";
import { linesOf, readYaml, stringAt, stringsAt, tableAt, valueAt } from "../../config-files.js";
import { fileAbove } from "../../file-search.js";
import { resolvePath, upFrom } from "../../paths.js";
import type { Workspace } from "../../workspace.js";
import { absolute, shellText, type Snippet } from "../command.js";
import { environment, named, type CommandSource } from "./source.js";

export const procfile: CommandSource = {
  matches: named(/^Procfile(\.\w+)?$/),
  snippets: (workspace, file) =>
    linesOf(workspace.read(file)).flatMap((line) => {
      const text = /^[\w-]+:\s*(.+)/.exec(line)?.[1];
      return text === undefined ? [] : [{ text, cwd: posix.dirname(file) }];
    }),
};

/** Folders of the workspace, by where a container sees them. */
class Mounts {
  readonly #folders = new Map<string, string>();

  constructor(private readonly workspace: Workspace) {}

  add(base: string, source: string, target: string): void {
    const folder = resolvePath(base, source);
    if (folder !== undefined && this.workspace.isDirectory(folder))
      this.#folders.set(posix.resolve("/", target), folder);
  }

  /** Rewrites the container's paths in some text to the workspace's. */
  translate(text: string): string {
    return text.replace(/(?<=^|[\s:='"])\/[\w./-]*/g, (written) => {
      const path = posix.resolve(written);
      const target = upFrom(path).find((each) => this.#folders.has(each) && (each !== "/" || path === "/"));
      return target === undefined
        ? written
        : absolute(posix.join(this.#folders.get(target) ?? ".", path.slice(target.length)));
    });
  }
}

/** An instruction's operand is a JSON list of words. Docker hands anything else to the shell. */
function operandText(operand: string): string {
  const words = attempt((): unknown => JSON.parse(operand));
  return Array.isArray(words) ? shellText(stringsAt(words)) : operand;
}

function dockerSnippets(workspace: Workspace, file: string): Snippet[] {
  const manifests = ["manage.py", "pyproject.toml", "setup.py", "requirements.txt", "package.json"];
  const cwd = posix.dirname(fileAbove(workspace, posix.dirname(file), manifests) ?? file);
  const mounts = new Mounts(workspace);
  const found: { text: string; workdir: string }[] = [];
  const exports: string[] = [];
  let workdir = "/";
  let [entrypoint, command] = ["", ""];
  for (const line of linesOf(workspace.read(file)?.replace(/\\\r?\n(\s*#.*\n)*/g, " "))) {
    const [, keyword = "", rest = ""] = /^(\w+)\s+(?:--\S+\s+)*(.*)/.exec(line) ?? [];
    const instruction = keyword.toUpperCase();
    if (instruction === "WORKDIR") workdir = posix.resolve(workdir, rest);
    else if (instruction === "ENV") exports.push(`export ${rest.replace(/^(\w+)\s+(.*)/, "$1=$2")}\n`);
    else if (instruction === "RUN") found.push({ text: exports.join("") + operandText(rest), workdir });
    else if (instruction === "ENTRYPOINT") entrypoint = operandText(rest);
    else if (instruction === "CMD") command = operandText(rest);
    else if ((instruction === "COPY" || instruction === "ADD") && !line.includes("--from")) {
      const [source = "", target = ""] = rest.split(/\s+/);
      mounts.add(cwd, source, posix.resolve(workdir, target));
    }
  }
  // An entry point is either the start of the command, or a script that ends by running it.
  for (const text of [`${entrypoint} ${command}`, command]) found.push({ text: exports.join("") + text, workdir });
  return found.map((each) => ({ text: mounts.translate(each.text), cwd, chdir: mounts.translate(each.workdir) }));
}

export const dockerfile: CommandSource = {
  matches: named(/^(Docker|Container)file(\.[\w-]+)?$|\.[Dd]ockerfile$/),
  snippets: dockerSnippets,
};

function serviceSnippet(workspace: Workspace, directory: string, service: unknown): Snippet {
  const context = stringAt(service, "build") ?? stringAt(service, "build", "context") ?? ".";
  const mounts = new Mounts(workspace);
  for (const volume of stringsAt(service, "volumes")) {
    const [source = "", target = ""] = volume.split(":");
    if (source.startsWith(".")) mounts.add(directory, source, target);
  }
  const parts = ["entrypoint", "command"].map((key) => stringAt(service, key) ?? shellText(stringsAt(service, key)));
  const workdir = stringAt(service, "working_dir");
  return {
    text: mounts.translate(parts.join(" ").replaceAll("$$", "$")),
    cwd: resolvePath(directory, context) ?? directory,
    chdir: workdir && mounts.translate(workdir),
    env: environment(valueAt(service, "environment"), (value) => mounts.translate(value)),
  };
}

export const compose: CommandSource = {
  matches: named(/^(docker-)?compose([.-][\w.-]+)?\.ya?ml$/),
  snippets: (workspace, file) =>
    Object.values(tableAt(readYaml(workspace, file), "services")).map((service) =>
      serviceSnippet(workspace, posix.dirname(file), service),
    ),
};
