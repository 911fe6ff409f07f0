/** The parts of Node that main guards and configs are made of. */
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { each, onStrings, RAISES, RETURNS_FIRST, type Library } from "../../model/library.js";
import { fieldOf, type Call, type Machine } from "../../model/machine.js";
import { constant, external, stringOf, UNKNOWN, type Value } from "../../model/values.js";
import { GLOBAL } from "./standard-library/objects.js";
import { hasKnownQuery, searchParametersOf } from "./standard-library/requests.js";

export const PROCESS = external(`${GLOBAL}.process`);
/** What `import.meta` has in common for all modules. */
export const IMPORT_META = external("%importMeta");
const ARGUMENTS = "node.Arguments";
const URL_CLASS = `${GLOBAL}.URL`;

function hrefOf(machine: Machine, value: Value | undefined): string | undefined {
  return stringOf(fieldOf(machine, value, "href") ?? value);
}

function addressOf({ machine, first }: Call): Value | undefined {
  return hasKnownQuery(machine, fieldOf(machine, first, "searchParams")) ? fieldOf(machine, first, "href") : UNKNOWN;
}

function urlObject(machine: Machine, url: URL | undefined): Value {
  if (!url) return UNKNOWN;
  const searchParams = searchParametersOf(machine, url);
  return machine.newInstance(external(URL_CLASS), {
    href: constant(url.href),
    pathname: constant(url.pathname),
    searchParams,
  });
}

function newUrl({ machine, positional: [, written, base] }: Call): Value {
  const [text, baseText] = [hrefOf(machine, written), hrefOf(machine, base)];
  return urlObject(machine, text !== undefined && URL.canParse(text, baseText) ? new URL(text, baseText) : undefined);
}

function toPath({ machine, first }: Call): Value {
  const href = hrefOf(machine, first);
  return href?.startsWith("file:///") && !/%2f|%5c|%(?![\da-f]{2})/i.test(href)
    ? constant(fileURLToPath(href))
    : UNKNOWN;
}

export const node: Library = {
  name: "node",
  aliases: { process: PROCESS.name, "url.URL": URL_CLASS, "path.posix": "path", "path/posix": "path", pathe: "path" },
  constants: { "path.sep": path.sep },
  objects: { [`${PROCESS.name}.argv`]: ARGUMENTS },
  functions: {
    "path.join": onStrings((...parts) => path.join(...parts)),
    // A relative result would depend on the folder that the program starts in.
    "path.resolve": onStrings((...parts) =>
      parts.some((part) => path.isAbsolute(part)) ? path.resolve(...parts) : undefined,
    ),
    "path.dirname": onStrings((file) => path.dirname(file)),
    "path.normalize": onStrings((file) => path.normalize(file)),
    "path.basename": onStrings((file, extension) => path.basename(file, extension)),
    "fs.realpathSync": RETURNS_FIRST,
    "url.fileURLToPath": { run: toPath },
    "url.pathToFileURL": {
      run({ machine, first }) {
        const file = stringOf(first);
        return urlObject(machine, file !== undefined && path.isAbsolute(file) ? pathToFileURL(file) : undefined);
      },
    },
    "module.createRequire": { run: ({ machine }) => machine.variable("require") },
    "es-main": { run: ({ machine, first }) => machine.attribute(first, "main") },
    [`${PROCESS.name}.exit`]: RAISES,
  },
  classes: {
    // Unless a module runs as the program, the program is some other file.
    [ARGUMENTS]: { properties: { 1: { run: () => constant(path.join(path.sep, "another program")) } } },
    [URL_CLASS]: {
      construct: { run: newUrl },
      methods: each("toString toJSON", { run: addressOf }),
    },
    "events.EventEmitter": {},
  },
};
