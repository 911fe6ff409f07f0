import type { Library } from "../model/library.js";

export const scriptDatabases: readonly Library[] = [];
