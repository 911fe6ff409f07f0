/** Programs that only run another one. */
import { isAmong, isPython, programName } from "./command.js";
import type { Field } from "./words.js";

interface Wrapper {
  /** Its leading words, once options are left out. Alternatives are split by `|`. */
  words: string[];
  /** Options whose value is the next word. */
  valued?: string;
  /** Words between the options and the command, such as a service's name. */
  operands?: number;
  /** Options that name the folder to run in. */
  chdir?: string;
  /** Options that give a `NAME=value`. */
  env?: string;
  /** What follows are the arguments of `python`. */
  python?: boolean;
  /** It gives the command the variables of an env file, or of a vault. */
  loadsEnvFile?: true;
}

const CONTAINER = {
  valued: "-f --file -p --project-name --publish --profile --env-file -u --user -v --volume --name --entrypoint",
  operands: 1,
  chdir: "-w --workdir",
  env: "-e --env",
};
const UV = {
  valued:
    "-p --python --with --with-requirements --with-editable --from --extra --group --only-group --no-group " +
    "--package --project --env-file --index --resolution",
  chdir: "--directory",
};

const WRAPPERS: Wrapper[] = [
  { words: ["env|cross-env"], valued: "-u --unset", chdir: "-C --chdir" },
  { words: ["exec|time|nohup|nice|sudo|stdbuf|dumb-init|tini|travis_retry|builtin"], valued: "-n -u" },
  { words: ["timeout|gosu|su-exec"], valued: "-k -s --signal", operands: 1 },
  { words: ["xvfb-run"], valued: "-s -n -e -f --server-args --server-num" },
  { words: ["dotenv", "run"], valued: "-f --file", loadsEnvFile: true },
  { words: ["dotenv|env-cmd|dotenv-flow"], valued: "-e -f -v", loadsEnvFile: true },
  {
    words: ["dotenvx|doppler|infisical|op", "run"],
    valued: "-f --env-file -e --env -p -c --config",
    loadsEnvFile: true,
  },
  { words: ["ddtrace-run|opentelemetry-instrument"] },
  { words: ["newrelic-admin", "run-program"] },
  {
    words: ["coverage|coverage3", "run"],
    valued: "--source --rcfile --omit --include --data-file --context --concurrency --debug",
    python: true,
  },
  { words: ["uv", "run"], ...UV },
  { words: ["uv", "tool", "run"], ...UV },
  { words: ["uvx"], ...UV },
  { words: ["poetry", "run"], valued: "-P --project", chdir: "-C --directory" },
  { words: ["pipenv", "run"], loadsEnvFile: true },
  { words: ["pdm|hatch|rye|pixi|pipx", "run"], valued: "-e --env --environment -p --project --spec" },
  { words: ["conda|mamba|micromamba", "run"], valued: "-n --name -p --prefix", chdir: "--cwd" },
  { words: ["docker|podman", "compose", "run|exec"], ...CONTAINER },
  { words: ["docker-compose|podman-compose", "run|exec"], ...CONTAINER },
  { words: ["docker|podman", "run|exec"], ...CONTAINER, valued: `${CONTAINER.valued} --network --platform --mount` },
  { words: ["npx|pnpx|bunx"], valued: "-p --package" },
  { words: ["npm|pnpm|yarn|bun", "exec|dlx|x"], valued: "-p --package --filter", chdir: "-C --dir --cwd --prefix" },
  { words: ["nyc|c8"], valued: "-r --reporter -x --exclude -n --include" },
];

export interface Unwrapped {
  words: Field[];
  env: Record<string, string>;
  /** Folders to change to, in order, as written. */
  chdirs: string[];
  hasEnvFile?: true;
}

function peel(wrapper: Wrapper, { words, env, chdirs, hasEnvFile }: Unwrapped): Unwrapped | undefined {
  const peeled = { words, env: { ...env }, chdirs: [...chdirs], hasEnvFile: hasEnvFile ?? wrapper.loadsEnvFile };
  const expected = [...wrapper.words, ...Array<undefined>(wrapper.operands ?? 0)];
  let index = 0;
  for (let matched = 0; index < words.length; index++) {
    const text = words[index]?.text ?? "";
    const complete = matched === expected.length;
    if (complete && (!/^[-+]/.test(text) || text === "-m")) break;
    if (index > 0 && /^[-+]/.test(text)) {
      const [option = "", ...inline] = text.split("=");
      if (option === "--env-file") peeled.hasEnvFile = true;
      if (![wrapper.valued, wrapper.chdir, wrapper.env].some((options) => isAmong(options, option))) continue;
      const value = inline.length > 0 ? inline.join("=") : (words[++index]?.text ?? "");
      if (isAmong(wrapper.chdir, option)) peeled.chdirs.push(value);
      if (isAmong(wrapper.env, option)) Object.assign(peeled.env, assignment(value));
    } else if (expected[matched++]?.split("|").includes(index === 0 ? programName(text) : text) === false) {
      return undefined;
    }
  }
  const rest = words.slice(index);
  if (!rest[0]) return undefined;
  peeled.words = wrapper.python || rest[0].text === "-m" ? [{ text: "python" }, ...rest] : rest;
  return peeled;
}

export function assignment(text: string): Record<string, string> | undefined {
  const [, name, value] = /^([A-Za-z_]\w*)=(.*)$/s.exec(text) ?? [];
  return name === undefined ? undefined : { [name]: value ?? "" };
}

function peelOne(state: Unwrapped): Unwrapped | undefined {
  const [first, ...rest] = state.words;
  if (!first) return undefined;
  const variable = assignment(first.text);
  if (variable) return { ...state, words: rest, env: { ...state.env, ...variable } };

  // `python -m coverage run` is `coverage run`.
  const moduleAt = isPython(first.text) ? rest.findIndex(({ text }) => text === "-m") : -1;
  const words = moduleAt < 0 ? state.words : rest.slice(moduleAt + 1);
  const program = programName(words[0]?.text ?? "");
  for (const wrapper of WRAPPERS) {
    const peeled = wrapper.words[0]?.split("|").includes(program) ? peel(wrapper, { ...state, words }) : undefined;
    if (peeled) return peeled;
  }
  return undefined;
}

export function unwrap(words: Field[]): Unwrapped {
  let state: Unwrapped = { words, env: {}, chdirs: [] };
  for (let peeled = peelOne(state); peeled; peeled = peelOne(state)) state = peeled;
  return state;
}
