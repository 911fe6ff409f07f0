/** What Node's builtins export. */
import { createRequire } from "node:module";
import { words } from "../../model/names.js";

/** Loading one of these warns, or changes the process. */
const NOT_TO_LOAD = /^(_|(domain|punycode|sys|repl|wasi|trace_events|inspector|cluster)\b)/;
const OF_DOMAIN = new Set(words("Domain active create createDomain"));

/** Those that webpack 2 to 4 replaces with a package for browsers, before it looks anywhere else. */
export const POLYFILLED_BY_WEBPACK = new Set(
  words(`
    assert buffer console constants crypto domain events http https os path process querystring stream string_decoder
    timers tty url util vm zlib`),
);

/** False if that is not known. */
export function builtinLacks(builtin: string, name: string): boolean {
  if (builtin === "domain") return !OF_DOMAIN.has(name);
  if (NOT_TO_LOAD.test(builtin)) return false;
  return !(name in Object(createRequire(import.meta.url)(`node:${builtin}`)));
}
