/** The files that a command hands to Node or to something that starts it. */
import { isAmong, optionValues, programName, shellText } from "../commands/command.js";
import { NODE_VALUED_OPTIONS } from "./node-options.js";

interface Launcher {
  programs: string;
  /** Words before the file that are not it. */
  subcommands?: string;
  /** Options whose value is the next word. */
  valued?: string;
  /** With one of these, the operands are not a program. */
  inert?: string;
  /** It takes any number of files. */
  runsAll?: boolean;
}

const NODE_VALUED = NODE_VALUED_OPTIONS.join(" ");
const NODE_INERT = "-e --eval -p --print -c --check --test --run";

const LAUNCHERS: Launcher[] = [
  { programs: "node nodejs esno esr jiti sucrase-node swc-node electron zx", valued: NODE_VALUED, inert: NODE_INERT },
  {
    programs: "tsx",
    subcommands: "watch",
    valued: `${NODE_VALUED} --tsconfig --ignore --include --exclude`,
    inert: NODE_INERT,
  },
  {
    programs: "ts-node ts-node-esm ts-node-script ts-node-transpile-only ts-node-dev tsnd node-dev",
    valued: `${NODE_VALUED} -P --project -O --compiler-options --compilerOptions --compiler --ignore --ignore-watch --watch`,
    inert: NODE_INERT,
  },
  {
    programs: "babel-node",
    valued: `${NODE_VALUED} -x --extensions --presets --plugins --config-file`,
    inert: NODE_INERT,
  },
  { programs: "vite-node", valued: "-c --config -r --root -m --mode" },
  {
    programs: "bun",
    subcommands: "run",
    valued: "-r --require --import --preload --env-file -c --config --filter --conditions --port -d --define",
    inert: "-e --eval -p test build x install add",
  },
  {
    programs: "deno",
    subcommands: "run serve",
    valued: "-c --config --import-map",
    inert: "test fmt lint check task bench",
  },
  {
    programs: "nodemon",
    valued: "-r --require -w --watch -e --ext -i --ignore -d --delay --config -s --signal -x --exec",
  },
  {
    programs: "pm2 pm2-runtime pm2-dev forever",
    subcommands: "start restart reload",
    valued: "-n --name -i --instances --env --interpreter --node-args -l -o -e -c",
    runsAll: true,
  },
];

/** What a command starts, as it wrote it. A path need not be a file. */
export interface Started {
  paths: string[];
  /** Shell text that it runs in turn. */
  commands: string[];
}

const NOTHING: Started = { paths: [], commands: [] };

export function startedBy([first = "", ...args]: readonly string[]): Started {
  const program = programName(first);
  // Yarn and pnpm run an installed program by its name.
  if (program === "yarn" || program === "pnpm") return startedBy(args.slice(args[0] === "run" ? 1 : 0));
  if (program === "concurrently") return { paths: [], commands: args.filter((arg) => arg.includes(" ")) };
  if (program === "nest" && args[0] === "start" && args.slice(1).every((arg) => /^(--watch|-w|--debug|-d)$/.test(arg)))
    return { paths: ["src/main"], commands: [] };
  if (program === "tsc-watch" || program === "tsup") return { paths: [], commands: optionValues(args, "--onSuccess") };
  const launcher = LAUNCHERS.find(({ programs }) => isAmong(programs, program));
  if (!launcher) return first.includes("/") ? { paths: [first], commands: [] } : NOTHING;

  const paths: string[] = [];
  for (let index = 0; index < args.length && (launcher.runsAll || paths.length === 0); index++) {
    const word = args[index] ?? "";
    if (isAmong(launcher.inert, word.split("=", 1).join(""))) return NOTHING;
    if (isAmong(launcher.valued, word)) index++;
    else if (!word.startsWith("-") && !isAmong(launcher.subcommands, word)) paths.push(word);
  }
  const [exec] = program === "nodemon" ? optionValues(args, "-x", "--exec") : [];
  return exec === undefined ? { paths, commands: [] } : { paths: [], commands: [`${exec} ${shellText(paths)}`] };
}
