import { loadersOf } from "../../src/loading/loaders.js";
import { makeProject, workspaceAt } from "../support/project.js";

/** Each source file's loaders, as "role evidence sign". A file that is given as an object is JSON. */
export function loadersIn(files, settings = {}) {
  const texts = Object.entries(files).map(([name, text]) => [
    name,
    typeof text === "string" ? text : JSON.stringify(text),
  ]);
  const workspace = workspaceAt(makeProject(Object.fromEntries(texts)), settings);
  const describe = (file) =>
    loadersOf(workspace, file).map(({ role, evidence, sign }) => `${role} ${evidence} ${sign}`);
  const sources = workspace.files().filter((file) => /\.(py|[jt]sx?)$/.test(file));
  return Object.fromEntries(sources.map((file) => [file, describe(file).join(", ")]));
}

export const holding = (text: string, names: string) =>
  Object.fromEntries(names.split(" ").map((name) => [name, text]));
