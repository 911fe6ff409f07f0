/** What fills `process.env`, and what hands its values on. */
import { posix } from "node:path";
import { each } from "../../../model/library.js";
import { fieldOf, type Machine } from "../../../model/machine.js";
import { constant, external, isNone, NONE, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { native } from "../../../model/wrappers.js";
import { DELETES_FILE, type Process, type Watch, type WatchedCall } from "../../watch.js";
import { PROCESS } from "../node.js";
import { plainObject } from "../standard-library/objects.js";

export const PROCESS_ENV = external(`${PROCESS.name}.env`);
export const ENV_FILE = constant(".env");

/** Of several files, the first that sets a variable wins. */
function loadFiles(machine: Machine, { variables }: Process, paths: Value | undefined, overrides = false): void {
  const files = !paths || isNone(paths) ? [ENV_FILE] : (machine.contentsOf(paths)?.items ?? [paths]);
  for (const file of files) variables.load(file, overrides);
}

function configure({ machine, process, positional: [options] }: WatchedCall): Value {
  const overrides = machine.truth(fieldOf(machine, options, "override") ?? NONE) === true;
  loadFiles(machine, process, options && machine.attribute(options, "path"), overrides);
  return UNKNOWN;
}

/** The files that Next, Bun, Vite and dotenv-flow choose by the mode. A missing one for the tests is taken not to exist. */
export function loadFilesOfMode({ workspace, home, variables }: Process): void {
  const mode = stringOf(variables.read("NODE_ENV", true)) ?? "development";
  const names = [...workspace.entries(home).keys()];
  if (names.some((name) => name.startsWith(`.env.${mode}`))) variables.load(constant(`.env.${mode}`));
  variables.load(ENV_FILE);
}

/** Packages that load env files as soon as they are imported. */
export function importEnvLoader(process: Process, specifier: string): void {
  if (/^(dotenv|@dotenvx\/dotenvx|dotenv-safe)\/config(\.js)?$/.test(specifier)) {
    const path = process.variables.read("DOTENV_CONFIG_PATH", true);
    process.variables.load(isNone(path) ? ENV_FILE : path);
  } else if (/^dotenv-flow\/config(\.js)?$/.test(specifier)) loadFilesOfMode(process);
}

function nestSetting({ machine, process, first, second, positional: [, , fallback], proceed }: WatchedCall): Value {
  const name = stringOf(second) ?? "";
  const loaded = fieldOf(machine, fieldOf(machine, first, "%settings"), name);
  if (loaded || !/^[A-Z][A-Z\d_]*$/.test(name)) return loaded ?? proceed();
  const value = process.variables.read(name, fallback?.kind === "constant");
  return isNone(value) ? (fallback ?? NONE) : value;
}

export const environment: Watch = {
  calls: {
    ...each("dotenv.config dotenv.configDotenv dotenv.load @dotenvx/dotenvx.config dotenv-safe.config", configure),
    ...each("dotenv-flow.config @next/env.loadEnvConfig next/jest", ({ process }: WatchedCall) => {
      loadFilesOfMode(process);
    }),
    [`${PROCESS.name}.loadEnvFile`]: ({ machine, process, positional: [path] }: WatchedCall) => {
      loadFiles(machine, process, path);
    },
    "%testing.jest.stubEnv": ({ process, first, second }: WatchedCall) => {
      process.variables.write(stringOf(first), second);
      return UNKNOWN;
    },
    "@nestjs/config.ConfigModule.forRoot": ({ machine, process, positional: [options] }: WatchedCall) => {
      if (machine.truth(fieldOf(machine, options, "ignoreEnvFile") ?? NONE) === true) return;
      loadFiles(machine, process, fieldOf(machine, options, "envFilePath"));
    },
    "@nestjs/config.registerAs": ({ first, second }: WatchedCall) =>
      native("registerAs", ({ machine }) => plainObject(machine, { [stringOf(first) ?? ""]: machine.call(second) })),
    ...each("get getOrThrow", nestSetting, "@nestjs/config.ConfigService"),
    ...each(
      "@t3-oss/env-core.createEnv @t3-oss/env-nextjs.createEnv",
      ({ machine, first }: WatchedCall) => fieldOf(machine, first, "runtimeEnv") ?? PROCESS_ENV,
    ),
    ...each(
      "Number parseInt encodeURIComponent",
      ({ first }: WatchedCall) => (first.kind === "constant" ? first : undefined),
      "globalThis",
    ),
    [`${PROCESS.name}.cwd`]: ({ process }: WatchedCall) => constant(posix.join(process.workspace.root, process.home)),
    [`${PROCESS.name}.chdir`]: ({ process }: WatchedCall) => {
      process.giveUp();
    },
    "path.resolve": ({ process, positional }: WatchedCall) => {
      const parts = positional.map(stringOf);
      return parts.every((part) => part !== undefined)
        ? constant(posix.resolve(process.workspace.root, process.home, ...parts))
        : UNKNOWN;
    },
    ...each("fs.unlinkSync fs.rmSync fs.promises.unlink fs/promises.unlink fs/promises.rm", DELETES_FILE),
  },
};
