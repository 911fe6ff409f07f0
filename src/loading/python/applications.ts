/** The modules with which a server or a worker starts an application. */
import { append } from "../../model/graph.js";
import { byCommand, MAKES_THE_APPLICATION, type FileLoader } from "../../model/loaders.js";
import { dottedName, statementsInScope } from "../../model/walk.js";
import { resolvePath } from "../../project/paths.js";
import { pythonFacts } from "../../project/python/facts.js";
import { pythonInvocations } from "../../project/python/invocations.js";
import { pythonLayout } from "../../project/python/layout.js";
import { textMatches } from "../../project/text-search.js";
import type { Workspace } from "../../project/workspace.js";
import { APPLICATION_COMMANDS, MAKES_APPLICATION } from "../../libraries/python/servers.js";

const NAMING_OPTION = /^(-A|--app|-w|--module|--wsgi|--wsgi-file|--call)$/;
const MAY_MAKE_APPLICATION = /^\s*(\w*app\w*|api|server)\b.*=.*\(/m;

/** `shop.web:app`, `--app shop.web` or `web.py`, without the name of the object. */
function modulesNamedIn(args: readonly string[]): string[] {
  const words = args.flatMap((word) => (word.startsWith("-") ? word.split("=") : word));
  return words.flatMap((word, position) => {
    const before = words[position - 1] ?? "";
    const isNamed = /^[\w./]+:[a-z_]/i.test(word) || word.endsWith(".py") || NAMING_OPTION.test(before);
    return isNamed && !/^(-c|--config)$/.test(before) ? word.replace(/:.*/s, "") : [];
  });
}

function findServed(workspace: Workspace): Map<string, FileLoader[]> {
  const layout = pythonLayout(workspace);
  const served = new Map<string, FileLoader[]>();
  for (const { target, args, command } of pythonInvocations(workspace)) {
    if (target.kind === "file" || !APPLICATION_COMMANDS.has(target.name)) continue;
    const { cwd, env, source } = command;
    for (const name of [...modulesNamedIn(args), ...modulesNamedIn(["--app", env.FLASK_APP ?? ""])]) {
      const stem = name.replaceAll(".", "/");
      const file =
        [name, `${stem}/__init__.py`, `${stem}.py`]
          .map((path) => resolvePath(cwd, path))
          .find((path) => path?.endsWith(".py") && workspace.isFile(path)) ??
        layout.findModule(layout.projectOf(`${cwd}/_`), name)?.file;
      if (file === undefined || served.get(file)?.some((known) => known.source === source)) continue;
      append(served, file, { ...byCommand("program", source), sign: "application" });
    }
  }
  return served;
}

function makesApplication(workspace: Workspace, file: string): boolean {
  return (
    textMatches(workspace, file, MAY_MAKE_APPLICATION) &&
    statementsInScope(pythonFacts(workspace, file).body).some(
      (statement) =>
        statement.kind === "assign" &&
        statement.value?.kind === "call" &&
        MAKES_APPLICATION.test(dottedName(statement.value.callee) ?? ""),
    )
  );
}

/** The commands that serve a file. */
export function serverLoaders(workspace: Workspace, file: string): FileLoader[] {
  return workspace.get(findServed).get(file) ?? [];
}

export function applicationLoaders(workspace: Workspace, file: string): FileLoader[] {
  const servers = serverLoaders(workspace, file);
  return servers.length === 0 && makesApplication(workspace, file) ? [MAKES_THE_APPLICATION] : servers;
}
