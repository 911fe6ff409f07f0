/** What the names of variables and settings, and the words of an address, say about a database. */

const SWITCH = /^(USE|RUN|ALLOW|ENABLE|DISABLE|SKIP|RESET|DROP|FORCE|IS|WITH|NO)_/i;
const MODE =
  /(^|_)(ENV|ENVIRONMENT|MODE|STAGE|PROFILE|CONFIG\w*|SETTINGS\w*|CI|DEBUG|DOCKER|VERCEL|ACTIONS|WORKER\w*|TYPE|DIALECT|BACKEND|DRIVER|SCHEMA|SUFFIX|PREFIX)$|^(JEST|VITEST|PYTEST)/i;
const STORE = "DB|DATABASE|PG|POSTGRES(QL)?|MYSQL|MONGO(DB|LAB)?|REDIS|SQLITE|SQL|ATLAS";
const ADDRESS = new RegExp(
  `(^|_)((${STORE})(_?\\w*?(URL|URI|NAME|HOST|PORT|PATH|FILE|STORAGE|SERVER|DATABASE|DB|STRING|CONNECTION))?|DSN|CONN(ECTION)?_?(STR(ING)?|UR[LI]))(_(DEV\\w*|LOCAL|TEST\\w*))?$`,
  "i",
);
const THROWAWAY = /test|memory|e2e|scratch|mock|dummy|fake|(?<![a-z])(te?mp|ci|spec)(?![a-z])|^sqlite(\+\w+)?:\/*$|^$/i;

/** It holds an address, or a part of one. */
export const namesAnAddress = (name: string): boolean => ADDRESS.test(name) && !SWITCH.test(name);

/** It chooses what code does, so a developer's shell is taken not to set it. */
export const namesAChoice = (name: string): boolean => SWITCH.test(name) || MODE.test(name) || /test/i.test(name);

export const isThrowaway = (address: string): boolean => THROWAWAY.test(address);

/** Stands, in a string, for whatever the developer has set a variable to. */
export const placeholderFor = (name: string): string => `\uE010${name}\uE011`;

export const PLACEHOLDERS = /\uE010(\w+)\uE011/g;

export const variablesIn = (text: string): string[] =>
  [...text.matchAll(PLACEHOLDERS)].map(([, name = ""]) => name.toUpperCase());
