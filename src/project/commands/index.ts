import { stored } from "../workspace.js";
import type { Command } from "./command.js";
import { commandsIn } from "./shell.js";
import { SOURCES } from "./sources/index.js";

export { optionValues, programName, type Command } from "./command.js";

/** The `source` of the commands that the user gave in the settings. */
export const TEST_COMMANDS_SOURCE = "the test-commands setting";

const commandFiles = stored("files with commands", (workspace) =>
  workspace.files().filter((file) => SOURCES.some((source) => source.matches(file, workspace))),
);

const commandsOf = stored("commands in a file", (workspace, file): Command[] =>
  SOURCES.filter((source) => source.matches(file, workspace))
    .flatMap((source) => source.snippets(workspace, file))
    .flatMap((snippet) => commandsIn(workspace, file, snippet)),
);

/** Every command that the project's task runners, scripts, containers and CI may run. */
export const projectCommands = stored("commands", (workspace): Command[] => {
  const given = (workspace.settings.testCommands ?? []).flatMap((text) =>
    commandsIn(workspace, TEST_COMMANDS_SOURCE, { text, cwd: "." }).map((command) => ({
      ...command,
      source: TEST_COMMANDS_SOURCE,
    })),
  );
  const found = commandFiles(workspace).flatMap((file) => commandsOf(workspace, file));
  return [...new Map([...given, ...found].map((command) => [JSON.stringify(command), command])).values()];
});
