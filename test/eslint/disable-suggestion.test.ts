import fs from "node:fs";
import path from "node:path";
import { Linter } from "eslint";
import { expect, it } from "vitest";
import { Silencer } from "../../src/eslint/disable-suggestion.js";
import hermetic from "../../src/index.js";
import { Lines } from "../../src/model/lines.js";
import { makeProject, repository, run } from "../support/project.js";

const RULE = "t/query";

function apply(text: string, edits) {
  return edits.reduceRight((edited, edit) => edited.slice(0, edit.start) + edit.text + edited.slice(edit.end), text);
}

const queryIn = (text: string) => ({ start: text.indexOf("q()"), end: text.indexOf("q()") + 3 });
const firstLineOf = (text: string) => ({ start: 0, end: /^.*/.exec(text)[0].length });
const silenced = (text: string, spanIn) => apply(text, new Silencer(text).suggest(RULE, spanIn(text)).edits);

/** What ESLint says, unused directives included, when two rules report at the given place. */
function reported(text: string, spanIn) {
  const loc = new Lines(text).positionOf(spanIn(text).start);
  const rule = { create: (context) => ({ PythonModule: () => context.report({ message: "Found.", loc }) }) };
  const config = {
    files: ["*.py"],
    language: "hermetic/python",
    plugins: { hermetic, t: { rules: { query: rule, other: rule } } },
    rules: { [RULE]: "error", "t/other": "error" },
  };
  return new Linter().verify(text, config, "a.py").map(({ ruleId, message }) => ruleId ?? message);
}

const NEXT = `# eslint-disable-next-line ${RULE}`;
const SAME = `# eslint-disable-line ${RULE}`;
const OFF = `# eslint ${RULE}: "off"`;

// What is between « and » is what the suggestion adds.
const AT_A_CALL = {
  "on the first line": `«${NEXT}\n»x = q()\n`,
  "under tabs and CRLF": `if x:\r\n«\t${NEXT}\r\n»\ty = q()\r\n`,
  "under lone carriage returns": `x = 1\r«${NEXT}\r»y = q()`,
  "inside brackets": `x = [\n«    ${NEXT}\n»    q(),\n]\n`,
  "between adjacent strings": `x = ("a"\n«     ${NEXT}\n»     f"{q()}")\n`,
  "under a comment that ends in a backslash": `# a \\\n«${NEXT}\n»x = q()\n`,
  "under a directive": `# eslint-disable-next-line t/other«, ${RULE}» -- why\nx = q()\n`,
  "under a directive that follows code": `y = 1  # eslint-disable-next-line t/other«, ${RULE}»  # noqa\nx = q()\n`,
  "under pylint's directive": `# pylint: disable-next=invalid-name«  ${NEXT}»\nx = q()\n`,
  "under a string that looks like a directive": `y = "# eslint-disable-next-line a"\n«${NEXT}\n»x = q()\n`,
  "after a backslash": `x = 1 + \\\n    q()  # noqa«  ${SAME}»\n`,
  "after a backslash, beside a directive": `x = \\\n    q()  # eslint-disable-line t/other«, ${RULE}»\n`,
  "after a long string": `x = """a\n""" % q()«  ${SAME}»`,
  "between backslashes": `if x:\n«  # eslint-disable ${RULE}\n»  y = \\\n    q() + \\\n    1«\n  # eslint-enable ${RULE}»\n`,
  "inside a long f-string": `«# eslint-disable ${RULE}\n»x = f"""\n{q()}\n"""«\n# eslint-enable ${RULE}»\ny = 1\n`,
};

const AT_THE_FILE = {
  "that is empty": `«${SAME}»`,
  "with code on its first line": `import os«  ${SAME}»\n`,
  "with an encoding": `# coding: latin-1«  ${SAME}»\n`,
  "with a shebang": `#!/usr/bin/env python«\n${OFF}»\nimport os\n`,
  "with a shebang and an encoding": `#!/usr/bin/env python\n# coding: latin-1«\n${OFF}»\n`,
  "with a long docstring": `«${OFF}\n»"""Prices.\n"""\n`,
};

const cases = [
  ...Object.entries(AT_A_CALL).map(([title, marked]) => ({ title, marked, spanIn: queryIn })),
  ...Object.entries(AT_THE_FILE).map(([title, marked]) => ({
    title: `about a file ${title}`,
    marked,
    spanIn: firstLineOf,
  })),
].map((entry) => ({
  ...entry,
  before: entry.marked.replace(/«[^»]*»/g, ""),
  after: entry.marked.replace(/[«»]/g, ""),
}));

it.each(cases)("silences a finding $title, and no other rule", ({ before, after, spanIn }) => {
  expect(silenced(before, spanIn)).toBe(after);
  expect(reported(before, spanIn)).toContain(RULE);
  expect(reported(after, spanIn)).toEqual(reported(before, spanIn).filter((ruleId) => ruleId !== RULE));
});

it("never changes the program that CPython sees", () => {
  const real = run(repository, 'python -c "import bisect; print(open(bisect.__file__).read())"').stdout;
  const pairs = [real, ...cases.map(({ before }) => before)].map((text) => {
    const silencer = new Silencer(text);
    const starts = [...text.matchAll(/^/gm)].map(({ index }) => index);
    const edited = starts.map((start) => apply(text, silencer.suggest(RULE, { start, end: start }).edits));
    return [text, edited];
  });
  const root = makeProject({
    "pairs.json": JSON.stringify(pairs),
    "judge.py": `
      import ast, json
      for text, edited in json.load(open("pairs.json")):
          expected = ast.dump(ast.parse(text))
          for other in edited:
              assert other != text and ast.dump(ast.parse(other)) == expected, other
    `,
  });
  expect(pairs[0][1].length).toBeGreaterThan(50);
  expect(run(root, "python judge.py")).toMatchObject({ status: 0, output: "" });
});

it("comes last with every finding in the example, and silences it", () => {
  const root = makeProject({}, "example");
  const linter = new Linter({ cwd: root });
  const files = [
    "csv.py",
    "shop/forms.py",
    "shop/shipping.py",
    "shop/tests/models_tests.py",
    "shop/tests/test_catalog.py",
  ];
  for (const file of files.map((name) => path.join(root, name))) {
    const text = fs.readFileSync(file, "utf8");
    const [{ ruleId, suggestions }, ...others] = linter.verify(text, hermetic.configs.recommended, file);
    const { desc, fix } = suggestions.at(-1);
    expect(desc).toBe(`Silence ${ruleId} on this line with a # comment.`);
    const edited = apply(text, [{ start: fix.range[0], end: fix.range[1], text: fix.text }]);
    expect(linter.verify(edited, hermetic.configs.recommended, file)).toHaveLength(others.length);
  }
});
