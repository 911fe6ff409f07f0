import { javascriptDatabases } from "../../libraries/javascript/databases.js";
import { javascriptLibraries } from "../../libraries/javascript/index.js";
import { Knowledge } from "../knowledge.js";

/** A package goes by its specifier, as in `pg.Pool`, and a global by `globalThis.Promise`. */
export const knowledge = new Knowledge(javascriptLibraries, javascriptDatabases);
