/** `os.environ`, and what reads, patches or fills it. */
import { each } from "../../../model/library.js";
import { argument, argumentOr, asCall, callMethod, dropArguments, fieldOf, setField } from "../../../model/machine.js";
import { constant, external, isNone, isSame, NONE, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { posix } from "node:path";
import { ancestorsOf } from "../../../project/paths.js";
import type { Hook, Variables, Watch, WatchedCall } from "../../watch.js";
import { entriesOf } from "../standard-library/containers.js";

export const ENVIRON = external("os.environ");
const ENV_FILE = constant(".env");

function lookUpIn(variables: Variables, name: Value | undefined, fallback: Value | undefined): Value {
  const key = stringOf(name);
  const value = key === undefined ? UNKNOWN : variables.read(key, fallback !== undefined && !isNone(fallback));
  return isNone(value) ? (fallback ?? NONE) : value;
}

function update(call: WatchedCall, position: number): void {
  const { keys = [], items, exact } = entriesOf(call, position);
  keys.forEach((key, at) => {
    call.process.variables.write(stringOf(key), items[at] ?? UNKNOWN);
  });
  if (!exact) call.process.variables.doubt();
}

const isEnviron = (value: Value): boolean => isSame(value, ENVIRON) || stringOf(value) === ENVIRON.name;

/** The patch is taken to last, since one that ends too soon would only add findings. */
function patchMapping(call: WatchedCall): void {
  if (isEnviron(call.first)) update(call, 1);
  else if (call.first.kind === "instance" && call.second.kind === "collection")
    callMethod(call.machine, call.first, "update", call.second);
}

function setItem({ machine, process, second: mapping, positional: [, , key = UNKNOWN, value = UNKNOWN] }: WatchedCall) {
  if (isEnviron(mapping)) process.variables.write(stringOf(key), value);
  else if (mapping.kind === "instance") callMethod(machine, mapping, "__setitem__", key, value);
}

function setDefault({ process: { variables }, first, second }: WatchedCall): Value {
  if (isNone(lookUpIn(variables, first, NONE))) variables.write(stringOf(first), second);
  return lookUpIn(variables, first, second);
}

/** python-dotenv and its like look upwards from the file that calls them. */
function nearestEnvFile({ process: { workspace, file } }: WatchedCall, name = ".env"): Value {
  const holdsOne = (folder: string) => [...workspace.entries(folder).keys()].some((entry) => entry.startsWith(name));
  return constant(posix.join(workspace.root, ancestorsOf(file).find(holdsOne) ?? ".", name));
}

function loadDotenv(call: WatchedCall): Value {
  const path = argumentOr(call, 0, "dotenv_path", NONE);
  const overrides = call.machine.truth(argumentOr(call, 3, "override", NONE)) === true;
  call.process.variables.load(isNone(path) ? nearestEnvFile(call) : path, overrides);
  return UNKNOWN;
}

/** A reader that falls back on an env file, and leaves the environment alone. */
function readWithFile(call: WatchedCall, file: Value, fallback: Value | undefined): Value {
  const variables = call.process.variables.copy();
  if (!isNone(file)) variables.load(file);
  return lookUpIn(variables, call.first, fallback);
}

const asFunction = (call: WatchedCall): WatchedCall => ({ ...call, ...asCall(call.machine, dropArguments(call)) });

const READS: Hook = (call: WatchedCall) =>
  lookUpIn(call.process.variables, argument(call, 0, "key"), argument(call, 1, "default"));

export const environment: Watch = {
  calls: {
    ...each("os.getenv os.environ.get", READS),
    "os.environ.setdefault": setDefault,
    "os.environ.update": (call: WatchedCall) => {
      update(call, 0);
    },
    "os.environ.pop": ({ process, first }: WatchedCall) => {
      process.variables.write(stringOf(first) ?? "", NONE);
    },
    ...each("unittest.mock.patch.dict mocker.patch", patchMapping),
    "pytest.MonkeyPatch.setitem": setItem,
    ...each("pytest.MonkeyPatch.setenv pytest.MonkeyPatch.delenv", (call: WatchedCall) => {
      const value = argument(call, 2, "value");
      call.process.variables.write(stringOf(argument(call, 1, "name")), value ?? NONE);
    }),
    "dotenv.load_dotenv": loadDotenv,
    "dotenv.find_dotenv": (call: WatchedCall) => {
      const name = stringOf(argumentOr(call, 0, "filename", ENV_FILE));
      return name === undefined ? UNKNOWN : nearestEnvFile(call, name);
    },
    "decouple.config": (call: WatchedCall) => readWithFile(call, nearestEnvFile(call), argument(call, 1, "default")),
    "starlette.config.Config.__init__": (call: WatchedCall) => {
      setField(call.machine, call.first, "%file", argumentOr(call, 1, "env_file", NONE));
    },
    "starlette.config.Config.__call__": (call: WatchedCall) =>
      readWithFile(
        asFunction(call),
        fieldOf(call.machine, call.first, "%file") ?? UNKNOWN,
        argument(call, 3, "default"),
      ),
    "environs.Env.read_env": (call: WatchedCall) =>
      loadDotenv({ ...asFunction(call), positional: [argumentOr(call, 1, "path", NONE)] }),
    ...each("environs.Env.str environs.Env.__call__", (call: WatchedCall) =>
      lookUpIn(call.process.variables, call.second, argument(call, 2, "default")),
    ),
  },
};
