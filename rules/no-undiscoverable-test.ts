import { findUndiscoverableJavaScriptTests } from "../src/checks/no-undiscoverable-test/javascript/findings.js";
import { findUndiscoverableTests } from "../src/checks/no-undiscoverable-test/python/findings.js";
import { LOST_TEST_SUGGESTIONS } from "../src/checks/no-undiscoverable-test/python/suggestions.js";
import { defineRule } from "../src/eslint/rule.js";
import type { Wording } from "../src/eslint/wording.js";

const onlyNames = "{{runner}} loads only files that match {{setting}}";
const onlyPackages = "does not enter a folder without `__init__.py`";

function neverRuns(reason: string, help: string): Wording {
  return { problem: `\`{{name}}\` never runs: ${reason}.`, help };
}

export default defineRule({
  name: "no-undiscoverable-test",
  description: "Disallow tests that no test runner of the project collects",
  messages: {
    fileName: neverRuns(onlyNames, "Rename this file to {{target}}."),
    pattern: neverRuns(onlyNames, "Move or rename this file to match, or extend that setting."),
    shellGlob: neverRuns(
      "the shell expands {{setting}} before {{runner}} sees it, and reads `**` as `*`",
      "Put the pattern in quotes.",
    ),
    notRecursive: neverRuns(
      "{{runner}} does not search the folders below {{setting}}",
      "Add `--recursive`, or move this file up.",
    ),
    filtered: neverRuns(
      "{{runner}} is only ever started with {{setting}}, which leaves this file out",
      "Widen the filter, or move the file.",
    ),
    ignored: neverRuns(
      "{{runner}} skips it, because its path happens to match {{setting}}",
      "Narrow that pattern, or move the file.",
    ),
    inSource: neverRuns(
      "{{runner}} finds in-source tests only in the files of `includeSource`",
      "Add this file there.",
    ),
    noScript: neverRuns(
      "{{setting}} runs each package's own script, and this package has none",
      "Give it one that starts {{runner}}.",
    ),
    unlisted: {
      problem:
        "This file's tests never run: the scripts in {{source}} name {{count}} other test files of this folder one by one, and not this one.",
      help: "Add it there, or use `node --test`.",
    },
    insideTest: neverRuns(
      "it is declared while `{{outer}}` runs, which is too late for {{runner}}",
      "Move it out, into the suite.",
    ),
    bodyOutside: neverRuns(
      "its function stands after the closing parenthesis, so {{runner}} gets only a title",
      "Move that parenthesis to the end.",
    ),
    tableOnly: neverRuns(
      "`{{maker}}(…)` only makes a function, which nothing calls",
      "Pass the title and the body in a second call.",
    ),
    notMovable: neverRuns(onlyNames, "Move the tests to such a file."),
    missingInit: neverRuns(`{{runner}} ${onlyPackages}`, "Create {{create}}."),
    fileNameAndInit: neverRuns(
      `${onlyNames}, and ${onlyPackages}`,
      "Rename this file to {{target}} and create {{create}}.",
    ),
    initRenamesModules: neverRuns(
      `{{runner}} ${onlyPackages}`,
      "Name {{folder}} in the test command: it is on sys.path, so making it a package would give its modules a second name.",
    ),
    initHidesModule: neverRuns(
      `{{runner}} ${onlyPackages}`,
      "Create {{create}}, and move {{hidden}} into the new package, which would hide it.",
    ),
    outside: neverRuns("{{runner}} looks only in {{setting}}", "Add this file's folder there, or move the file."),
    skippedFolder: neverRuns(
      "{{runner}} skips the folder {{folder}} because of {{setting}}",
      "Rename the folder, or set `norecursedirs`.",
    ),
    stoppedAbove: neverRuns(
      "{{runner}} does not search this folder, because {{setting}}",
      "Load this module there too.",
    ),
    notChosen: neverRuns("{{runner}} runs only what this module's `load_tests` returns", "Add the class there."),
    notTestCase: neverRuns(
      "{{runner}} collects only subclasses of `unittest.TestCase`",
      "Give it a `TestCase` base class.",
    ),
    plainFunction: neverRuns("{{runner}} does not collect functions", "Make it a method of a `TestCase`."),
    className: neverRuns(
      "{{runner}} collects only `TestCase` subclasses and classes that match {{setting}}",
      "Rename it.",
    ),
    functionName: neverRuns("{{runner}} collects only names that match {{setting}}", "Rename it."),
    hasConstructor: neverRuns(
      "{{runner}} skips a class that has `__init__` or `__new__`",
      "Set it up in `setup_method` or a fixture.",
    ),
    parameters: neverRuns(
      "{{runner}} skips a function that needs arguments",
      "Remove them, or supply them with `@params`.",
    ),
    switchedOff: neverRuns(
      "it inherits `__test__ = False` from `{{base}}`, so {{runner}} skips it",
      "Set `__test__ = True` in it.",
    ),
    misspelt: neverRuns(
      "its prefix is misspelt, and {{runner}} collects only names that match {{setting}}",
      "Correct the prefix.",
    ),
    uncalled: neverRuns(
      "it asserts, but nothing calls it, and {{runner}} collects only names that match {{setting}}",
      "Give it the prefix, or delete it.",
    ),
    parametrized: neverRuns(
      "it has a `parametrize` mark, but {{runner}} collects only names that match {{setting}}",
      "Give it the prefix, or delete it.",
    ),
    notAwaited: neverRuns(
      "a plain `TestCase` does not await its async tests, so under {{runner}} they pass unrun",
      "Extend `unittest.IsolatedAsyncioTestCase`.",
    ),
    unmarked: neverRuns(
      "it is async, and pytest-asyncio runs only marked tests, so {{runner}} skips or fails it",
      "Add `@pytest.mark.asyncio`, or set `asyncio_mode = auto`.",
    ),
    notInCi: {
      problem: `\`{{name}}\` never runs in CI: {{source}} starts {{runner}}, which ${onlyPackages}.`,
      help: "Create {{create}}.",
    },
    generator: neverRuns(
      "it has a `yield`, and a `TestCase` does not iterate over what a test returns, so under {{runner}} it passes unrun",
      "Use `self.subTest()`.",
    ),
    duplicate: neverRuns(
      "the definition of the same name on line {{line}} replaces it before {{runner}} looks",
      "Rename one of them.",
    ),
    nested: neverRuns("it is local to `{{outer}}`, where {{runner}} cannot see it", "Dedent it."),
    nestedClass: neverRuns("{{runner}} does not look for classes inside this class", "Move it to the top level."),
    rename: "Rename it to `{{rename}}`.",
    ...LOST_TEST_SUGGESTIONS,
  },
  python: findUndiscoverableTests,
  javascript: findUndiscoverableJavaScriptTests,
});
