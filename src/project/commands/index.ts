import { perWorkspace } from "../workspace.js";
import type { Command } from "./command.js";
import { commandsIn } from "./shell.js";
import { SOURCES } from "./sources/index.js";

export { optionValues, programName, type Command } from "./command.js";

/** The `source` of the commands that the user gave in the settings. */
export const TEST_COMMANDS_SOURCE = "the test-commands setting";

/** Every command that the project's task runners, scripts, containers and CI may run. */
export const projectCommands = perWorkspace((workspace): Command[] => {
  const given = (workspace.settings.testCommands ?? []).flatMap((text) =>
    commandsIn(workspace, TEST_COMMANDS_SOURCE, { text, cwd: "." }).map((command) => ({
      ...command,
      source: TEST_COMMANDS_SOURCE,
    })),
  );
  const found = workspace.files().flatMap((file) =>
    SOURCES.filter((source) => source.matches(file, workspace))
      .flatMap((source) => source.snippets(workspace, file))
      .flatMap((snippet) => commandsIn(workspace, file, snippet)),
  );
  return [...new Map([...given, ...found].map((command) => [JSON.stringify(command), command])).values()];
});
