/** Files that a library finds by the end of their path, as Django does templates. */
import { posix } from "node:path";
import { append } from "../../model/graph.js";
import { stored, type Workspace } from "../../project/workspace.js";

const byName = (workspace: Workspace): Map<string, string[]> => {
  const index = new Map<string, string[]>();
  for (const file of workspace.files()) append(index, posix.basename(file), file);
  return index;
};

const filesNamed = stored("files of a name", (workspace, name) => workspace.get(byName).get(name) ?? []);

export function filesEndingIn(workspace: Workspace, ending: string): string[] {
  const namesakes = filesNamed(workspace, posix.basename(ending));
  return namesakes.filter((file) => `/${file}`.endsWith(`/${ending}`));
}

export function textsEndingIn(workspace: Workspace, ending: string): string[] {
  return filesEndingIn(workspace, ending).flatMap((file) => workspace.read(file) ?? []);
}
