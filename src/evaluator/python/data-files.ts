/** Files that a library finds by the end of their path, as Django does templates. */
import { posix } from "node:path";
import { append } from "../../model/graph.js";
import type { Workspace } from "../../project/workspace.js";

function filesByName(workspace: Workspace): Map<string, string[]> {
  const index = new Map<string, string[]>();
  for (const file of workspace.files()) append(index, posix.basename(file), file);
  return index;
}

export function filesEndingIn(workspace: Workspace, ending: string): string[] {
  const namesakes = workspace.get(filesByName).get(posix.basename(ending)) ?? [];
  return namesakes.filter((file) => `/${file}`.endsWith(`/${ending}`));
}

export function textsEndingIn(workspace: Workspace, ending: string): string[] {
  return filesEndingIn(workspace, ending).flatMap((file) => workspace.read(file) ?? []);
}
