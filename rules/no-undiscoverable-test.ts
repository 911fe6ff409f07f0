import { findUndiscoverableJavaScriptTests } from "../src/checks/no-undiscoverable-test/javascript/findings.js";
import { findUndiscoverableTests } from "../src/checks/no-undiscoverable-test/python/findings.js";
import { LOST_TEST_SUGGESTIONS } from "../src/checks/no-undiscoverable-test/python/suggestions.js";
import { defineRule } from "../src/eslint/rule.js";

const never = "`{{name}}` never runs: ";
const onlyNames = "{{runner}} loads only files that match {{setting}}";
const onlyPackages = "does not enter a folder without `__init__.py`";

export default defineRule({
  name: "no-undiscoverable-test",
  description: "Disallow tests that no test runner of the project collects",
  messages: {
    fileName: `${never}${onlyNames}. Rename this file to {{target}}.`,
    pattern: `${never}${onlyNames}. Move or rename this file to match, or extend that setting.`,
    shellGlob: `${never}the shell expands {{setting}} before {{runner}} sees it, and reads \`**\` as \`*\`. Put the pattern in quotes.`,
    notRecursive: `${never}{{runner}} does not search the folders below {{setting}}. Add \`--recursive\`, or move this file up.`,
    filtered: `${never}{{runner}} is only ever started with {{setting}}, which leaves this file out. Widen the filter, or move the file.`,
    ignored: `${never}{{runner}} skips it, because its path happens to match {{setting}}. Narrow that pattern, or move the file.`,
    inSource: `${never}{{runner}} finds in-source tests only in the files of \`includeSource\`. Add this file there.`,
    noScript: `${never}{{setting}} runs each package's own script, and this package has none. Give it one that starts {{runner}}.`,
    unlisted:
      "This file's tests never run: the scripts in {{source}} name {{count}} other test files of this folder one by one, and not this one. Add it there, or use `node --test`.",
    insideTest: `${never}it is declared while \`{{outer}}\` runs, which is too late for {{runner}}. Move it out, into the suite.`,
    bodyOutside: `${never}its function stands after the closing parenthesis, so {{runner}} gets only a title. Move that parenthesis to the end.`,
    tableOnly: `${never}\`{{maker}}(…)\` only makes a function, which nothing calls. Pass the title and the body in a second call.`,
    notMovable: `${never}${onlyNames}. Move the tests to such a file.`,
    missingInit: `${never}{{runner}} ${onlyPackages}. Create {{create}}.`,
    fileNameAndInit: `${never}${onlyNames}, and ${onlyPackages}. Rename this file to {{target}} and create {{create}}.`,
    initRenamesModules: `${never}{{runner}} ${onlyPackages}. Name {{folder}} in the test command: it is on sys.path, so making it a package would give its modules a second name.`,
    initHidesModule: `${never}{{runner}} ${onlyPackages}. Create {{create}}, and move {{hidden}} into the new package, which would hide it.`,
    outside: `${never}{{runner}} looks only in {{setting}}. Add this file's folder there, or move the file.`,
    skippedFolder: `${never}{{runner}} skips the folder {{folder}} because of {{setting}}. Rename the folder, or set \`norecursedirs\`.`,
    stoppedAbove: `${never}{{runner}} does not search this folder, because {{setting}}. Load this module there too.`,
    notChosen: `${never}{{runner}} runs only what this module's \`load_tests\` returns. Add the class there.`,
    notTestCase: `${never}{{runner}} collects only subclasses of \`unittest.TestCase\`. Give it a \`TestCase\` base class.`,
    plainFunction: `${never}{{runner}} does not collect functions. Make it a method of a \`TestCase\`.`,
    className: `${never}{{runner}} collects only \`TestCase\` subclasses and classes that match {{setting}}. Rename it.`,
    functionName: `${never}{{runner}} collects only names that match {{setting}}. Rename it.`,
    hasConstructor: `${never}{{runner}} skips a class that has \`__init__\` or \`__new__\`. Set it up in \`setup_method\` or a fixture.`,
    parameters: `${never}{{runner}} skips a function that needs arguments. Remove them, or supply them with \`@params\`.`,
    switchedOff: `${never}it inherits \`__test__ = False\` from \`{{base}}\`, so {{runner}} skips it. Set \`__test__ = True\` in it.`,
    misspelt: `${never}its prefix is misspelt, and {{runner}} collects only names that match {{setting}}. Correct the prefix.`,
    uncalled: `${never}it asserts, but nothing calls it, and {{runner}} collects only names that match {{setting}}. Give it the prefix, or delete it.`,
    parametrized: `${never}it has a \`parametrize\` mark, but {{runner}} collects only names that match {{setting}}. Give it the prefix, or delete it.`,
    notAwaited: `${never}a plain \`TestCase\` does not await its async tests, so under {{runner}} they pass unrun. Extend \`unittest.IsolatedAsyncioTestCase\`.`,
    unmarked: `${never}it is async, and pytest-asyncio runs only marked tests, so {{runner}} skips or fails it. Add \`@pytest.mark.asyncio\`, or set \`asyncio_mode = auto\`.`,
    notInCi: `\`{{name}}\` never runs in CI: {{source}} starts {{runner}}, which ${onlyPackages}. Create {{create}}.`,
    generator: `${never}it has a \`yield\`, and a \`TestCase\` does not iterate over what a test returns, so under {{runner}} it passes unrun. Use \`self.subTest()\`.`,
    duplicate: `${never}the definition of the same name on line {{line}} replaces it before {{runner}} looks. Rename one of them.`,
    nested: `${never}it is local to \`{{outer}}\`, where {{runner}} cannot see it. Dedent it.`,
    nestedClass: `${never}{{runner}} does not look for classes inside this class. Move it to the top level.`,
    rename: "Rename it to `{{rename}}`.",
    ...LOST_TEST_SUGGESTIONS,
  },
  python: findUndiscoverableTests,
  javascript: findUndiscoverableJavaScriptTests,
});
