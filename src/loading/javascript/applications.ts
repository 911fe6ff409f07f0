/** The files with which a web framework or a bundler starts an application. No command names them. */
import { posix } from "node:path";
import { locate } from "../../project/commands/command.js";
import { javascriptLayout } from "../../project/javascript/layout.js";
import type { NpmPackage } from "../../project/javascript/packages.js";
import { isInside } from "../../project/paths.js";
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
  return {
    workspace,
    owner,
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
    modulesNamedIn(config, ...keys) {
      const setting = settingAt(readRunnerConfig(workspace, config), ...keys);
      const written = [...itemsOf(setting).certain, ...entriesOf(setting).certain.map(([, value]) => value)];
      return modulesAt(...written.flatMap((each) => locate(owner.directory, each) ?? []));
    },
  };
}

function findStarts(workspace: Workspace): ApplicationStart[] {
  return javascriptLayout(workspace).packages.flatMap((owner) => {
    const tools = javascriptTools.filter(({ packages }) => packages.some((name) => owner.dependencies.has(name)));
    if (tools.some(({ hidesImports }) => hidesImports)) return [];
    return tools.flatMap(({ starts }) => starts?.(applicationIn(workspace, owner)) ?? []);
  });
}

export function applicationStarts(workspace: Workspace): ApplicationStart[] {
  return workspace.get(findStarts);
}
