/** The files with which a web framework or a bundler starts an application. No command names them. */
import { posix } from "node:path";
import { projectCommands } from "../../project/commands/index.js";
import { javascriptLayout } from "../../project/javascript/layout.js";
import type { NpmPackage } from "../../project/javascript/packages.js";
import { isInside, pathIn } from "../../project/paths.js";
import type { Workspace } from "../../project/workspace.js";
import type { Application, ApplicationStart } from "../../libraries/javascript/application.js";
import { javascriptTools } from "../../libraries/javascript/tools.js";
import { entriesOf, itemsOf, settingAt } from "../../runners/javascript/data.js";
import { withExtensions } from "../../runners/javascript/runner.js";
import { isNamedAsTest } from "./names.js";
import { readRunnerConfig } from "./test-runs/config-values.js";

function applicationIn(workspace: Workspace, owner: NpmPackage): Application {
  const layout = javascriptLayout(workspace);
  const path = (...names: string[]) => posix.join(owner.directory, ...names);
  const modulesAt = (...paths: string[]) => paths.flatMap((each) => layout.javascriptAt(each) ?? []);
  const configs = (...stems: string[]) =>
    stems.flatMap((stem) => withExtensions(path(stem), "js mjs cjs ts mts")).filter((file) => workspace.isFile(file));
  const commands = projectCommands(workspace).filter(
    ({ cwd }) => layout.packageOf(pathIn(cwd, "package.json")) === owner,
  );
  const settingIn = (config: string, ...keys: string[]) => settingAt(readRunnerConfig(workspace, config), ...keys);
  return {
    workspace,
    owner,
    commands,
    runs: (pattern) => commands.some(({ argv }) => pattern.test(argv.join(" "))),
    settingIn,
    path,
    modulesAt,
    configs,
    modulesIn: (folder) =>
      layout.files.filter(
        (file) =>
          isInside(folder, file) && !file.includes("/.", folder.length) && !isNamedAsTest(file.slice(folder.length)),
      ),
    configText: (...stems) =>
      configs(...stems)
        .map((file) => workspace.read(file))
        .join("\n"),
    textsIn(config, ...keys) {
      const setting = settingIn(config, ...keys);
      const written = [...itemsOf(setting).certain, ...entriesOf(setting).certain.map(([, value]) => value)];
      return written.filter((each) => typeof each === "string");
    },
  };
}

export type ToolStart = ApplicationStart & { tool: string };

function findStarts(workspace: Workspace): ToolStart[] {
  return javascriptLayout(workspace).packages.flatMap((owner) => {
    const tools = javascriptTools.filter(({ packages }) => packages.some((name) => owner.dependencies.has(name)));
    if (tools.some(({ hidesImports }) => hidesImports)) return [];
    let application: Application | undefined;
    return tools.flatMap(({ name, starts }) =>
      (starts?.((application ??= applicationIn(workspace, owner))) ?? []).map((start) => ({ ...start, tool: name })),
    );
  });
}

export function applicationStarts(workspace: Workspace): ToolStart[] {
  return workspace.get(findStarts);
}
