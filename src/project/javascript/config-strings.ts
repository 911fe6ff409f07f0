/** Programs that are named in a tool's own config, not on its command line. */
import { posix } from "node:path";
import type { ts } from "ts-morph";
import { compiler } from "../../syntax/javascript/compiler.js";
import { shellText } from "../commands/command.js";
import { readJson, stringAt, stringsAt, tableAt } from "../config-files.js";
import type { Workspace } from "../workspace.js";

/** Shell text, run from the config's folder. */
export interface ConfiguredCommand {
  kind: "command" | "seed";
  text: string;
}

/** The literal strings that a JavaScript or JSON file gives to properties of one name, at any depth. */
function stringsNamed(workspace: Workspace, file: string, name: string): string[] {
  const { createSourceFile, isPropertyAssignment, isStringLiteralLike, ScriptTarget } = compiler();
  const found: string[] = [];
  const nodes: ts.Node[] = [createSourceFile(file, workspace.read(file) ?? "", ScriptTarget.Latest)];
  for (const node of nodes) {
    node.forEachChild((child) => void nodes.push(child));
    if (!isPropertyAssignment(node) || !isStringLiteralLike(node.initializer)) continue;
    if ("text" in node.name && node.name.text === name) found.push(node.initializer.text);
  }
  return found;
}

function nestMains(config: unknown): string[] {
  const projects = Object.values(tableAt(config, "projects")).filter((each) => stringAt(each, "type") !== "library");
  return [config, ...projects].map((each) =>
    posix.join(stringAt(each, "sourceRoot") ?? "src", stringAt(each, "entryFile") ?? "main"),
  );
}

const command = (text: string): ConfiguredCommand => ({ kind: "command", text });
const seed = (text: string): ConfiguredCommand => ({ kind: "seed", text });
const nodeCommand = (path: string) => command(shellText(["node", path]));

export function configuredCommands(workspace: Workspace, file: string): ConfiguredCommand[] {
  const name = posix.basename(file);
  const json = () => readJson(workspace, file);
  if (name === "package.json") {
    return [
      ...stringsAt(json(), "prisma", "seed").map(seed),
      ...stringsAt(json(), "nodemonConfig", "exec").map(command),
    ];
  }
  if (name === "nodemon.json") return stringsAt(json(), "exec").map(command);
  if (name === "nest-cli.json") return nestMains(json()).map(nodeCommand);
  if (/^prisma\.config\.[cm]?[jt]s$/.test(name)) return stringsNamed(workspace, file, "seed").map(seed);
  if (/^(ecosystem|pm2)(\.[\w-]+)*\.([cm]?js|json)$/.test(name))
    return stringsNamed(workspace, file, "script").map(nodeCommand);
  return [];
}
