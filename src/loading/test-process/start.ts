/** The variables that a test process starts with, going by its command and by how the project says to run its tests. */
import { posix } from "node:path";
import { constant, UNKNOWN } from "../../model/values.js";
import { isCiFile } from "../../project/ci-files.js";
import { upFrom } from "../../project/paths.js";
import { perKey, type Workspace } from "../../project/workspace.js";
import { ANY_ADDRESS_FOR_TESTS, isForTests } from "./env-files.js";
import { isThrowaway, namesAnAddress, placeholderFor } from "./names.js";
import type { ProcessVariables } from "./variables.js";

export interface Start {
  home: string;
  env: Readonly<Record<string, string | undefined>>;
  /** The scripts and configs that lead to the command, for what `env` does not show. */
  text: string;
}

const GUIDE = /^(readme|contributing|testing|development|agents|claude)\.(md|rst|txt)$/i;
const COMPOSE_FILE = /^(docker-)?compose[\w.-]*\.ya?ml$/;
const ASSIGNMENT = /\b([A-Z][A-Z\d_]+)["']? *[?:]?[=:] *(.*)/g;
const NAMED_ENV_FILE = /(?<![\w$])[\w./-]*\.env(?![A-Za-z])[\w.-]*/g;
const IN_CONTAINER = /\bdocker[ -]compose\b.*\b(exec|run)\b.*\b(pytest|unittest|jest|vitest|mocha|test)\b/;
const BARE_RUN = /(^|`|\$ )[ \t]*((uv|poetry|pipenv|pdm) run )?(python3? -m )?(pytest|unittest)\b/m;

function textsAround(workspace: Workspace, home: string, name: RegExp): string {
  const folders = [...new Set([...upFrom(home), posix.join(home, "tests"), posix.join(home, "test")])];
  const files = folders.flatMap((folder) =>
    [...workspace.entries(folder).keys()].flatMap((entry) => (name.test(entry) ? posix.join(folder, entry) : [])),
  );
  return files.map((file) => workspace.read(file) ?? "").join("\n");
}

const guidesOf = perKey((workspace, home: string) => textsAround(workspace, home, GUIDE));

/** A job or a container has a database of its own, which says nothing of a developer's run. */
export const isAutomation = (source: string): boolean =>
  isCiFile(source) || COMPOSE_FILE.test(posix.basename(source)) || /dockerfile/i.test(source);

export const guidesShowBareRun = (workspace: Workspace, home: string): boolean =>
  BARE_RUN.test(guidesOf(workspace, home));

function assignmentsIn(text: string): [name: string, value: string][] {
  return [...text.matchAll(ASSIGNMENT)].flatMap(([, name = "", value = ""]) =>
    namesAnAddress(name) ? [[name, value]] : [],
  );
}

export function startVariables(workspace: Workspace, variables: ProcessVariables, { home, env, text }: Start): void {
  const guides = guidesOf(workspace, home);
  const setForTests = new Set([
    ...[...assignmentsIn(text).map(([name]) => name), ...Object.keys(env)].filter(namesAnAddress),
    // The guides tell whoever runs the tests to set these.
    ...assignmentsIn(guides).flatMap(([name, value]) => (/test/i.test(value) ? name : [])),
    ...(guides.match(/\b[A-Z_]*TEST[A-Z_]*\b/g) ?? []).filter(namesAnAddress),
  ]);
  variables.add((name) => {
    const value = env[name];
    return setForTests.has(name) ? UNKNOWN : value === undefined ? undefined : constant(value);
  }, false);

  const named = text.replace(/\bprocess\.env\b/g, "").match(NAMED_ENV_FILE) ?? [];
  for (const file of [...named.filter(isForTests), ...named.filter((it) => !isForTests(it))])
    variables.load(constant(file));
  if (/compose[\w.-]*test|test[\w.-]*compose|\bdotenv\b.* -c\b|\b(env-cmd|doppler|infisical|op run)\b/.test(text))
    variables.add(ANY_ADDRESS_FOR_TESTS, false);
  else if (/\bdotenvx? (run )?(-- )?[a-z]/.test(text)) variables.load(constant(".env"));

  // In the application's own container its addresses are set already, so a test's default for one never applies.
  if (!IN_CONTAINER.test(`${text}\n${guides}`)) return;
  const inCompose = assignmentsIn(textsAround(workspace, home, COMPOSE_FILE));
  variables.add((name) => {
    const values = inCompose.flatMap(([key, value]) => (key === name ? value : []));
    if (values.length === 0) return undefined;
    return /test/i.test(name) || values.some(isThrowaway) ? UNKNOWN : constant(placeholderFor(name));
  }, false);
}
