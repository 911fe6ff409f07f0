import { beforeAll, describe, expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject, run } from "../../../support/project.js";
import { PRELUDE, QUERIES, SENDS_NOTHING, UNDECIDED } from "./cases.js";

const asTest = (code: string) => `
class Tests(SimpleTestCase):
    def test_it(self):
        ContentType.objects.clear_cache()
${code.replace(/^/gm, "        ")}
`;

describe("agrees with Django and its add-ons", () => {
  const cases = [
    ...Object.entries(QUERIES).map(([name, code]) => ({ name, code, queries: true, atImport: true })),
    ...Object.entries(SENDS_NOTHING).map(([name, code]) => ({ name, code, queries: false, atImport: false })),
    ...Object.entries(UNDECIDED).map(([name, code]) => ({ name, code, queries: false, atImport: undefined })),
  ].map((entry, index) => ({ ...entry, module: `case_${index}` }));
  let failures: string[], inTests, inModules;

  beforeAll(async () => {
    const files = cases.flatMap(({ module, code }) => [
      [`stall/${module}.py`, `${PRELUDE}${code}\n`],
      [`stall/test_${module}.py`, PRELUDE + asTest(code)],
    ]);
    const root = makeProject(Object.fromEntries(files), "market");
    const { output } = run(root, `"${process.env.ORACLE_PYTHON ?? "python"}" manage.py test`);
    expect(output).toContain(`Ran ${cases.length} tests`);
    failures = output.split(/^={70}\n/m).slice(1);
    inTests = await lint(root, { rule: "no-db-in-unit-test" });
    inModules = await lint(root, { rule: "no-import-time-query" });
  });

  it.each(cases)("$name: $queries", ({ module, queries, atImport }) => {
    const failure = failures.find((text) => text.includes(`test_${module}.`));
    const isReported = inModules.some(({ file }) => file === `stall/${module}.py`);
    expect({
      django: failure !== undefined && (failure.includes("DatabaseOperationForbidden") || failure),
      test: inTests.some(({ file }) => file === `stall/test_${module}.py`),
      module: isReported,
    }).toEqual({ django: queries, test: queries, module: atImport ?? isReported });
  });

  it("reports nothing in the modules that only define things", () => {
    expect(inModules.filter(({ file }) => !file.startsWith("stall/case_"))).toEqual([]);
  });
});

describe("constance's backend", () => {
  const PAGING = "from constance import config\nSIZE = config.PAGE_SIZE\n";
  const TEST = `from constance import config\nfrom django.test import SimpleTestCase\n${asTest("config.PAGE_SIZE")}`;
  const backend = (name: string) => `from .settings import *\nCONSTANCE_BACKEND = "constance.backends.${name}"\n`;
  const reported = async (files: Record<string, string>) => {
    const root = makeProject({ "stall/paging.py": PAGING, "stall/tests.py": TEST, ...files }, "market");
    const rules = ["no-import-time-query", "no-db-in-unit-test"];
    const messages = [];
    for (const rule of rules) messages.push(...(await lint(root, { rule })));
    return messages.map(({ file }) => file);
  };
  const only = (lines: string) => ({
    "site_config/settings.py": `CONSTANCE_CONFIG = {"PAGE_SIZE": (1, "")}\n${lines}`,
  });

  it.each([
    ["a table", {}, ["stall/paging.py", "stall/tests.py"]],
    ["memory", only('CONSTANCE_BACKEND = "constance.backends.memory.MemoryBackend"\n'), []],
    ["Redis, which no test case forbids", only(""), ["stall/paging.py"]],
    ["one that the environment names", only('import os\nCONSTANCE_BACKEND = os.environ["BACKEND"]\n'), []],
    [
      "memory for tests alone",
      { "site_config/test_settings.py": backend("memory.MemoryBackend") },
      ["stall/paging.py"],
    ],
  ])("%s", async (_, files, expected) => {
    expect(await reported(files)).toEqual(expected);
  });
});
