/** What addresses are put together with, and what keeps or skips them. A `Path` is followed as its text. */
import { posix } from "node:path";
import { listOf } from "../../../model/collections.js";
import { each } from "../../../model/library.js";
import { fieldOf, setField, type Machine } from "../../../model/machine.js";
import {
  constant,
  external,
  fromText,
  functionBehind,
  NONE,
  stringOf,
  UNKNOWN,
  type Value,
} from "../../../model/values.js";
import { native, wrap } from "../../../model/wrappers.js";
import { DELETES_FILE, GIVES_FIRST, type Hook, type Watch, type WatchedCall } from "../../watch.js";

const KEPT = "%kept";

export function joinPaths(parts: readonly Value[]): Value {
  const texts = parts.map(stringOf);
  if (!texts.every((text) => text !== undefined)) return UNKNOWN;
  const start = texts.findLastIndex((text) => posix.isAbsolute(text));
  return constant(posix.join(...texts.slice(Math.max(start, 0))));
}

function parentOf(path: Value): Value {
  const text = stringOf(path);
  return fromText(text && posix.dirname(text));
}

function parentsOf(machine: Machine, path: Value): Value {
  const parents = [parentOf(path)];
  while (parents.length < (stringOf(path)?.split("/").length ?? 0) - 1) parents.push(parentOf(parents.at(-1) ?? path));
  return listOf(machine, parents);
}

const homeOf = ({ process }: WatchedCall): Value => constant(posix.join(process.workspace.root, process.home));
const JOINS: Hook = ({ positional, open }: WatchedCall) => (open ? UNKNOWN : joinPaths(positional));

/** A cached `get_settings()` keeps the address that it saw first. */
function cached(machine: Machine, target: Value): Value {
  const wrapper = wrap(machine, target, (call) => {
    const isPlain = call.positional.length === 0 && !call.keywords?.size;
    const result = (isPlain && fieldOf(call.machine, target, KEPT)) || call.machine.call(target, call);
    if (isPlain) setField(call.machine, target, KEPT, result);
    return result;
  });
  const clear = native("cache_clear", (call) => (setField(call.machine, target, KEPT, undefined), NONE));
  setField(machine, wrapper, "cache_clear", clear);
  return wrapper;
}

function skips(when: boolean): Hook {
  return ({ machine, first }: WatchedCall) =>
    machine.truth(first) === !when ? undefined : machine.call(external("unittest.skip"), { positional: [NONE] });
}

export const standardLibrary: Watch = {
  calls: {
    ...each("os.path.join pathlib.Path pathlib.PurePath builtins.str.joinpath", JOINS),
    ...each("abspath realpath normpath expanduser", GIVES_FIRST, "os.path"),
    ...each("resolve absolute as_posix get_secret_value unicode_string", GIVES_FIRST, "builtins.str"),
    ...each("os.fspath urllib.parse.quote urllib.parse.quote_plus", GIVES_FIRST),
    "builtins.int": ({ first }: WatchedCall) => (first.kind === "constant" ? first : undefined),
    "os.path.dirname": ({ first }: WatchedCall) => parentOf(first),
    ...each("os.getcwd pathlib.Path.cwd", homeOf),
    ...each("os.remove os.unlink builtins.str.unlink", DELETES_FILE),
    // A relative path now names another file.
    ...each("os.chdir contextlib.chdir pytest.MonkeyPatch.chdir", ({ process, positional }: WatchedCall) => {
      if (stringOf(positional.at(-1)) === undefined) process.giveUp();
    }),
    ...each("functools.cache functools.lru_cache", ({ machine, first }: WatchedCall) =>
      functionBehind(first) ? cached(machine, first) : native("lru_cache", (call) => cached(call.machine, call.first)),
    ),
    "importlib.reload": ({ process, first }: WatchedCall) => {
      if (first.kind === "module" && first.module.file !== undefined) process.runAgain(first.module.file);
      else process.giveUp();
      return first;
    },
    "unittest.skipIf": skips(true),
    "unittest.skipUnless": skips(false),
    "pytest.exit": ({ machine }: WatchedCall) => machine.raise(),
  },
  reads: {
    "builtins.str.parent": ({ object }) => parentOf(object),
    "builtins.str.parents": ({ machine, object }) => parentsOf(machine, object),
  },
};
