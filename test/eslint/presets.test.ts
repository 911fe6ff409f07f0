import { ESLint } from "eslint";
import { expect, it } from "vitest";
import hermetic from "../../src/index.js";
import { makeProject } from "../support/project.js";

const [OFF, WARN, ERROR] = [0, 1, 2];

/** Each rule's severity in `recommended` and in `strict`. */
const BOTH_LANGUAGES = {
  "no-import-time-query": [ERROR, ERROR],
  "no-db-in-unit-test": [ERROR, ERROR],
  "no-module-shadowing": [ERROR, ERROR],
  "no-undiscoverable-test": [ERROR, ERROR],
  "no-circular-import": [ERROR, ERROR],
  "no-dependency-cycle": [WARN, WARN],
  "no-test-on-real-database": [WARN, ERROR],
  "no-env-read-before-load": [WARN, ERROR],
};
const PYTHON = {
  ...BOTH_LANGUAGES,
  "no-broken-relative-import": [ERROR, ERROR],
  "no-unsafe-test-runner": [ERROR, ERROR],
  "no-legacy-test-api": [ERROR, ERROR],
  "no-commit-in-test-case": [WARN, WARN],
  "no-models-before-setup": [WARN, ERROR],
  "no-live-model-in-migration": [WARN, ERROR],
  "no-lost-session-write": [WARN, ERROR],
  "no-flushed-migration-data": [WARN, ERROR],
  "no-shared-cache-in-test": [WARN, ERROR],
  "prefer-simple-test-case": [OFF, ERROR],
  "prefer-fast-password-hasher": [OFF, ERROR],
};

async function severitiesFor(file, config, files = {}) {
  const cwd = makeProject({ [file]: "", ...files });
  const eslint = new ESLint({ cwd, overrideConfigFile: true, overrideConfig: config });
  const { rules } = await eslint.calculateConfigForFile(file);
  return Object.fromEntries(
    Object.keys(rules).flatMap((id) => (rules[id][0] === OFF ? [] : [[id.replace("hermetic/", ""), rules[id][0]]])),
  );
}

const column = (table, index) =>
  Object.fromEntries(Object.keys(table).flatMap((rule) => (table[rule][index] ? [[rule, table[rule][index]]] : [])));

it.each([
  ["a.py", PYTHON],
  ["a.js", BOTH_LANGUAGES],
  ["a.ts", BOTH_LANGUAGES],
])("gives %s each preset's severities", async (file, table) => {
  const { recommended, strict } = hermetic.configs;
  expect(await severitiesFor(file, recommended)).toEqual(column(table, 0));
  expect(await severitiesFor(file, strict)).toEqual(column(table, 1));
  expect(await severitiesFor(file, recommended, { "hermetic.toml": 'preset = "strict"' })).toEqual(column(table, 1));
});
