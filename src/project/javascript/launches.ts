/** How a command's options change the way in which Node or Bun loads a program. */
import { isAmong, optionValues, programName, type Command } from "../commands/command.js";
import { projectCommands } from "../commands/index.js";
import { resolvePath } from "../paths.js";
import { perKey } from "../workspace.js";
import { isTypeScript } from "./extensions.js";
import { startedBy } from "./invocations.js";
import { npmPackages } from "./packages.js";

const PRELOADS = ["-r", "--require", "--import", "--preload"];
const LOADERS = ["--loader", "--experimental-loader"];
/** These register no compiler. */
const PLAIN_PRELOAD = /^(dotenv|reflect-metadata|source-map-support|newrelic|dd-trace|@sentry\/|@opentelemetry\/)/;
const HELPER = /(^|\/)(scripts?|bin|tools)\//;

/** The options before the program, after those of `NODE_OPTIONS`. */
function optionsOf({ argv, env }: Command): string[] {
  const [path] = startedBy(argv).paths;
  const own = argv.slice(1, path === undefined ? undefined : argv.lastIndexOf(path));
  return [...(env.NODE_OPTIONS?.split(/\s+/) ?? []), ...own];
}

/** The specifiers of the modules that run before the program. */
export function preloadsOf(command: Command): string[] {
  return optionValues(optionsOf(command), ...PRELOADS);
}

/** The conditions that it adds for `exports` and `imports`. */
export function conditionsOf(command: Command): string[] {
  return optionValues(optionsOf(command), "--conditions", "-C");
}

/** Node itself runs the TypeScript, with no compiler. */
export function stripsTypes(command: Command): boolean {
  const hooks = optionValues(optionsOf(command), ...PRELOADS, ...LOADERS);
  return (
    !command.opaque &&
    isAmong("node nodejs", programName(command.argv[0] ?? "")) &&
    command.argv.some((word) => isTypeScript(word) || /^--experimental-(strip|transform)-types$/.test(word)) &&
    hooks.every((hook) => PLAIN_PRELOAD.test(hook))
  );
}

/** The program itself is such a file, and not the compiler's output. */
export function startsStrippedModule(command: Command): boolean {
  return stripsTypes(command) && startedBy(command.argv).paths.some(isTypeScript);
}

/** The conditions that every start of the programs in a package's folder adds. */
export const sharedConditions = perKey((workspace, directory: string): string[] => {
  const isOwn = (path: string | undefined) =>
    path !== undefined && path !== "." && !HELPER.test(path) && npmPackages(workspace).of(path).directory === directory;
  const [first = [], ...others] = projectCommands(workspace)
    .filter(({ argv, cwd }) =>
      startedBy(argv).paths.some((path) => path !== argv[0] && isOwn(resolvePath(cwd, path === "." ? "index" : path))),
    )
    .map(conditionsOf);
  return first.filter((condition) => others.every((each) => each.includes(condition)));
});
