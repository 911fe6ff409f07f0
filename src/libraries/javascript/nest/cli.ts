import { posix } from "node:path";
import { readJson, stringAt, tableAt } from "../../../project/config-files.js";
import { startingNode, type Tool } from "../../tool.js";

function nestMains(config: unknown): string[] {
  const projects = Object.values(tableAt(config, "projects")).filter((each) => stringAt(each, "type") !== "library");
  return [config, ...projects].map((each) =>
    posix.join(stringAt(each, "sourceRoot") ?? "src", stringAt(each, "entryFile") ?? "main"),
  );
}

export const nestCli: Tool = {
  name: "Nest",
  packages: ["@nestjs/cli"],
  commandsIn: (workspace, file) =>
    posix.basename(file) === "nest-cli.json" ? nestMains(readJson(workspace, file)).map(startingNode) : [],
};
