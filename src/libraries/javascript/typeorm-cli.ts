import picomatch from "picomatch";
import { locate, optionValues, type Command } from "../../project/commands/command.js";
import { settingsIn } from "../../project/javascript/config-settings.js";
import { javascriptLayout } from "../../project/javascript/layout.js";
import { inOrder, type Application, type ApplicationStart, type JavaScriptTool } from "./application.js";

const CLI = /(^|\/)typeorm(-ts-node-(esm|commonjs)|\/cli(-ts-node-\w+)?(\.js)?)?$/;

/** The modules that the globs in `entities` match, as sources or as what they compile to. */
function entitiesOf(app: Application, dataSource: string, cwd: string): string[] {
  const globs = settingsIn(app.workspace, dataSource, "entities").flatMap((list) =>
    [list].flat().flatMap((glob) => locate(cwd, glob) ?? []),
  );
  if (globs.length === 0) return [];
  const [matches, layout] = [picomatch(globs), javascriptLayout(app.workspace)];
  return app.modulesIn(app.owner.directory).filter((file) => matches(file) || matches(layout.outputOf(file) ?? ""));
}

function startsOf(app: Application, command: Command): ApplicationStart[] {
  const { argv, cwd } = command;
  // Before 0.3, `-d` was the folder in which to create a file.
  const named = optionValues(argv, "-d", "--dataSource").filter((path) => /\.[cm]?[jt]s$/.test(path));
  return app.modulesAt(...named.flatMap((path) => locate(cwd, path) ?? [])).flatMap((dataSource) => {
    const entities = entitiesOf(app, dataSource, cwd);
    // The order of a glob's matches is not defined.
    const rivals = entities.map((file) => [dataSource, file]);
    return [
      ...inOrder([dataSource], { command }),
      ...entities.map((file) => ({ file, after: [dataSource], rivals, command })),
    ];
  });
}

export const typeormCli: JavaScriptTool = {
  name: "TypeORM",
  packages: ["typeorm"],
  starts: (app) =>
    app.commands.filter(({ argv }) => argv.some((word) => CLI.test(word))).flatMap((each) => startsOf(app, each)),
};
