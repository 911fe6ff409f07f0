import { pythonDatabases } from "../../libraries/python/databases.js";
import { pythonLibraries } from "../../libraries/python/index.js";
import { Knowledge } from "../knowledge.js";

export const knowledge = new Knowledge(pythonLibraries, pythonDatabases);

/** By convention: `Client`, but neither `client` nor `CLIENT`. */
export function looksLikeClass(dottedName: string): boolean {
  return (
    /(^|\.)_?[A-Z]\w*[a-z]\w*$/.test(dottedName) && !/[^.]_[^.]*$/.test(dottedName.slice(dottedName.lastIndexOf(".")))
  );
}
