import { scriptDatabases } from "../../databases/javascript.js";
import { scriptLibraries } from "../../libraries/javascript.js";
import { Knowledge } from "../evaluator/knowledge.js";

/** A package goes by its specifier, as in `pg.Pool`, and a global by `globalThis.Promise`. */
export const knowledge = new Knowledge([...scriptLibraries, ...scriptDatabases]);
