import fs from "node:fs";
import path from "node:path";
import Ajv from "ajv";
import { parse } from "smol-toml";
import { describe, expect, it } from "vitest";
import { rules } from "../../rules/index.js";
import { ruleChoicesOf } from "../../src/eslint/configured-rules.js";
import { scopeOfFile, scopeOfFolder, settingsFor } from "../../src/project/configuration/lookup.js";
import { documented } from "../support/docs.js";
import { makeProject, repository } from "../support/project.js";

const FILES = ["a.py", "gen/a.py", "gen/deep/b.py", "app/gen/c.py", "app/x_pb2.py", "app/(shop)/d.py", ".hid/e.py"];

// Ruff 0.17 gives the same files for each row, but for the one that says otherwise.
describe("patterns", () => {
  const matched = (toml: string, test) => {
    const root = makeProject({ "hermetic.toml": toml });
    return FILES.filter((file) => test(scopeOfFile(path.join(root, file)), path.join(root, file))).join(" ");
  };

  it.each([
    ["gen", "gen/a.py gen/deep/b.py app/gen/c.py"],
    ["./gen", "gen/a.py gen/deep/b.py"],
    ["gen/", "gen/a.py gen/deep/b.py"],
    ["gen/*.py", "gen/a.py gen/deep/b.py"],
    ["**/gen/**", "gen/a.py gen/deep/b.py app/gen/c.py"],
    ["*/gen/*", "app/gen/c.py"],
    ["a.py", "a.py gen/a.py"],
    ["*_pb2.py", "app/x_pb2.py"],
    ["app/(shop)", "app/(shop)/d.py"],
    ["{b,e}.py", "gen/deep/b.py .hid/e.py"],
    ["deep/b.py", ""],
  ])("excludes %s", (pattern, files) => {
    expect(matched(`exclude = ["${pattern}"]`, ({ excludedBy }) => excludedBy)).toBe(files);
  });

  it.each([
    ["a.py", "a.py gen/a.py"],
    ["gen/*", "gen/a.py gen/deep/b.py"],
    ["**/{deep,.hid}/*", "gen/deep/b.py .hid/e.py"],
    ["!app/**", "a.py gen/a.py gen/deep/b.py .hid/e.py"],
    ["de*", ""],
    // Ruff matches nothing here.
    ["gen", "gen/a.py gen/deep/b.py"],
  ])("ignores rules in %s", (pattern, files) => {
    const toml = `per-file-ignores = { "${pattern}" = ["ALL"] }`;
    expect(matched(toml, ({ config }, file) => config.ignoresFor(file).length)).toBe(files);
  });
});

it("takes the nearest config alone, with paths from its own folder", () => {
  const table = (lines: string) => `[tool.hermetic]\n${lines}\n`;
  const outer = makeProject({
    "hermetic.toml": "strict = true",
    "repo/.git/HEAD": "",
    "repo/both/hermetic.toml": 'python-version = "3.9"\nexclude = ["samples", "b.py"]',
    "repo/both/pyproject.toml": table('django-version = "4.2"'),
    "repo/both/plain/pyproject.toml": '[project]\ndependencies = ["hermetic"',
    "repo/both/samples/hermetic.toml": "broken",
    "repo/both/api/db.ts": "",
    "repo/both/api/pyproject.toml": table(`preset = "strict"
      python-roots = [".", "../lib"]
      test-commands = ["pytest"]
      entry-points = ["./cron/*.py"]
      database-functions = ["db.ts#run", "chart.js#draw", "legacy.fetch"]`),
  });
  const at = (file: string) => path.join(outer, "repo", file);
  expect(settingsFor(at("a.py"), undefined)).toEqual({});
  expect(settingsFor(at("both/plain/a.py"), undefined)).toEqual({ pythonVersion: "3.9" });
  expect(settingsFor(at("both/api/a.py"), { strict: false, pythonRoots: undefined })).toEqual({
    strict: false,
    pythonRoots: ["both/api", "both/lib"],
    testCommands: ["cd 'both/api' && pytest"],
    entryPoints: ["both/api/cron/*.py"],
    databaseFunctions: ["both/api/db.ts#run", "chart.js#draw", "legacy.fetch"],
  });
  const exclusions = ["both/samples/a.py", "both/plain/b.py", "both/api/b.py"].map(
    (it) => scopeOfFile(at(it)).excludedBy,
  );
  expect(exclusions).toEqual(["samples", "b.py", undefined]);
});

const schema = JSON.parse(fs.readFileSync(path.join(repository, "hermetic.schema.json"), "utf8"));
const fitsSchema = new Ajv({ strictTuples: false }).compile(schema);

function problemIn(name: string, text: string) {
  const root = makeProject({ [name]: text });
  try {
    ruleChoicesOf(scopeOfFolder(root).config, rules);
  } catch (error) {
    return error.message.replace(`${path.relative(".", root)}/`, "");
  }
}

it.each([
  ['python-root = ["a"]', '7:1: tool.hermetic.python-root is not a setting. Did you mean "python-roots"?'],
  ["pythonRoots = []", '7:1: tool.hermetic.pythonRoots is not a setting. Did you mean "python-roots"?'],
  ["extend-exclude = []", '7:1: tool.hermetic.extend-exclude is not a setting. Did you mean "exclude"?'],
  ['ignore = ["a"]', "7:1: tool.hermetic.ignore is not a setting. Rules are set under [tool.hermetic.rules]."],
  ["[tool.hermetic.rule]", '7:16: tool.hermetic.rule is not a setting. Did you mean "rules"?'],
  ["python-version = 3.12", '7:1: tool.hermetic.python-version must be a string such as "3.12", but is 3.12.'],
  ['# exclude\nexclude = "a"', '8:1: tool.hermetic.exclude must be an array of patterns, but is "a".'],
  ['exclude = [\n  "a",\n  1,\n]', '7:1: tool.hermetic.exclude must be an array of patterns, but is ["a",1].'],
  [
    'preset = "strickt"',
    '7:1: tool.hermetic.preset must be "recommended" or "strict", but is "strickt". Did you mean "strict"?',
  ],
  ["rules = []", "7:1: tool.hermetic.rules must be a table, but is []."],
  [
    'rules.no-module-shadow = "off"',
    '7:7: tool.hermetic.rules.no-module-shadow is not a rule. Did you mean "no-module-shadowing"?',
  ],
  [
    'rules."hermetic/no-circular-import" = "off"',
    '7:8: tool.hermetic.rules."hermetic/no-circular-import" is not a rule. Did you mean "no-circular-import"?',
  ],
  [
    'rules = { no-circular-import = "warning" }',
    '7:11: tool.hermetic.rules.no-circular-import must be "off", "warn" or "error", but is "warning". Did you mean "warn"?',
  ],
  [
    "rules.no-circular-import = false",
    '7:7: tool.hermetic.rules.no-circular-import must be "off", "warn" or "error", but is false.',
  ],
  [
    "[tool.hermetic.rules.no-import-time-query]\nallowConnections = true",
    '8:1: tool.hermetic.rules.no-import-time-query.allowConnections is not an option. Did you mean "allow-connections"?',
  ],
  [
    'rules.no-import-time-query = ["warn", { allow-connections = 1 }]',
    "7:7: tool.hermetic.rules.no-import-time-query.allow-connections must be true or false, but is 1.",
  ],
  [
    'rules.no-circular-import.level = "off"',
    "7:26: tool.hermetic.rules.no-circular-import.level is not an option. The options are severity.",
  ],
  [
    "[tool.hermetic.rules]\nexclude = []",
    "8:1: tool.hermetic.rules.exclude is a setting, which must come above [tool.hermetic.rules].",
  ],
  [
    'per-file-ignores."a/*" = "ALL"',
    '7:19: tool.hermetic.per-file-ignores."a/*" must be an array of rule names, but is "ALL".',
  ],
  [
    'per-file-ignores."a/*" = [\n  "no-circular-imports",\n]',
    '8:3: tool.hermetic.per-file-ignores."a/*" has "no-circular-imports", which is not a rule. Did you mean "no-circular-import"?',
  ],
])("places the mistake in %j, which the schema refuses too", (lines, problem) => {
  const text = `[tool.ruff]\nexclude = []\nnote = """\n[tool.hermetic] rules preset\n"""\n[tool.hermetic]\n${lines}\n`;
  expect(problemIn("pyproject.toml", text)).toBe(`pyproject.toml:${problem}`);
  expect(fitsSchema(parse(text).tool.hermetic)).toBe(false);
});

it.each([
  ["pyproject.toml", "[tool.hermetic]\nstrict =\n", "2:9: Invalid TOML document: invalid value"],
  ["pyproject.toml", "[tool]\nhermetic = 1\n", "2:1: tool.hermetic must be a table, but is 1."],
  ["hermetic.toml", "\uFEFF\r\nstrict = 1\r\n", "2:1: strict must be true or false, but is 1."],
  [
    "hermetic.toml",
    "[tool.hermetic]\n",
    "1:2: tool is not a setting. This file has its settings at the top level, with no [tool.hermetic].",
  ],
])("stops at a %s with %j", (name, text, problem) => {
  expect(problemIn(name, text)).toBe(`${name}:${problem}`);
});

it("accepts the documented configs, as the schema does", () => {
  const [shared, own] = ["[tool.hermetic]", "#:schema"].map((text) => documented(text, "configuration"));
  expect([problemIn("pyproject.toml", shared), problemIn("hermetic.toml", own)]).toEqual([undefined, undefined]);
  expect([fitsSchema(parse(shared).tool.hermetic), fitsSchema(parse(own))]).toEqual([true, true]);
});
