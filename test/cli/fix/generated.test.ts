/** `SEEDS=40 npx vitest run test/cli/fix/generated.test.ts` tries more projects. */
import fc from "fast-check";
import { expect, it } from "vitest";
import { COMMITS, DOUBTFUL, moduleOf, ROLLS_BACK, SUPPORT } from "../../rules/no-db-in-unit-test/python/reliances.js";
import { hermetic, read, snapshot } from "../../support/fixes.js";
import { makeProject, repository, run } from "../../support/project.js";

const SEEDS = Number(process.env.SEEDS ?? 3);

/** Each changes how a module is written, or adds something that its tests rely on. */
const TRAITS = {
  importsBase: (text) => `from unittest import TestCase  # KEEP\n${text.replaceAll("(unittest.TestCase", "(TestCase")}`,
  hasProjectBase: (text) => `from books.tests.base import Base\n${text.replaceAll("(unittest.TestCase", "(Base")}`,
  hasComments: (text) => text.replace(/^( *)(class|def) .*:$/gm, "$1# KEEP above\n$&  # KEEP beside"),
  hasPureClass: (text) => `${text}\nclass Pure(unittest.TestCase):\n    def test_pure(self):\n        assert TITLE\n`,
  hasSimpleClass: (text) =>
    `${text}\nfrom django.test import SimpleTestCase\nclass Simple(SimpleTestCase):\n    def test_pure(self):\n        assert TITLE\n    def test_blocked(self):\n        Book.objects.count()\n`,
  usesTabs: (text) => text.replace(/^( {4})+/gm, (indent) => "\t".repeat(indent.length / 4)),
  usesCrlf: (text) => text.replaceAll("\n", "\r\n"),
};

const aModule = fc.record({
  classes: fc.oneof(...[ROLLS_BACK, COMMITS, DOUBTFUL].map((cases) => fc.constantFrom(...Object.values(cases)))),
  traits: fc.subarray(Object.keys(TRAITS)),
  folder: fc.constantFrom("books/tests", "books/tests", "books/tests/deep/er", "books/checks", "loose"),
  isMisnamed: fc.boolean(),
  /** How a test that runs today finds the module, or how the module finds its data. */
  tie: fc.constantFrom("none", "none", "import", "patch", "data", "command", "sibling"),
});

const aProject = fc.record({
  modules: fc.array(aModule, { minLength: 14, maxLength: 14 }),
  isSeeded: fc.constantFrom(false, false, true),
  /** The folder of `manage.py`. The command is given from the root. */
  home: fc.constantFrom(".", ".", "web"),
});

const passing = (body: string) =>
  `import os, subprocess, sys, unittest\nfrom unittest import mock\nclass Tie(unittest.TestCase):\n    def test_tie(self):\n        ${body}\n`;

function filesOfModule({ classes, traits, folder, isMisnamed, tie }, index: number) {
  const stem = isMisnamed ? `m${index}_tests` : `test_m${index}`;
  const [file, dotted] = [`${folder}/${stem}.py`, `${folder.replaceAll("/", ".")}.${stem}`];
  let text = moduleOf(classes, `title ${"i".repeat(index)}`);
  const user = `books/tests/test_tie_${index}.py`;
  const ties = {
    none: {},
    import: { [user]: passing(`from ${dotted} import TITLE`) },
    patch: { [user]: passing(`with mock.patch("${dotted}.TITLE"): pass`) },
    command: {
      [user]: passing(
        `subprocess.run(f"{sys.executable} -m tabnanny ${file} && test -f ${file}", shell=True, check=True)`,
      ),
    },
    data: { [user]: passing(`import ${dotted}`), [`${folder}/recorded/${stem}.json`]: "{}" },
    sibling: {
      [`${folder}/aid_${index}.py`]: "",
      [user]: passing(
        `sys.path.append(os.path.join(os.path.dirname(__file__), "../../${folder}")); import aid_${index}; assert aid_${index}.__name__ == "aid_${index}"`,
      ),
    },
  };
  if (tie === "data")
    text += `\nimport os\nos.stat(os.path.join(os.path.dirname(__file__), "recorded", __name__.split(".")[-1] + ".json"))\n`;
  return { [file]: traits.reduce((result, trait) => TRAITS[trait](result), text), ...ties[tie] };
}

const SEEDED = {
  "shelves/__init__.py": "",
  "shelves/models.py": "",
  "shelves/migrations/__init__.py": "",
  "shelves/migrations/0001_site.py": `
    from django.db import migrations
    class Migration(migrations.Migration):
        dependencies = [("auth", "0001_initial")]
        operations = [migrations.RunPython(lambda apps, editor: apps.get_model("auth", "Group").objects.create(name="staff"))]
  `,
  // Of no known base, so that no fix moves it ahead of the tests that would empty its table.
  "shelves/test_staff.py": `
    import unittest
    from django.contrib.auth.models import Group
    class Staff(eval("unittest.TestCase")):
        def test_exists(self):
            Group.objects.get(name="staff")
  `,
};

function projectOf({ modules, isSeeded, home }) {
  const lending = snapshot(`${repository}/fixtures/lending`);
  const settings = read(repository, "fixtures/lending/site_config/settings.py");
  const files = {
    ...lending,
    ...SUPPORT,
    "books/tests/base.py": "import unittest\nclass Base(unittest.TestCase):\n    pass\n",
    ...(isSeeded ? { ...SEEDED, "site_config/settings.py": `${settings}INSTALLED_APPS += ["shelves"]\n` } : {}),
    ...Object.assign({}, ...modules.map(filesOfModule)),
  };
  return makeProject({
    Makefile: `test:\n\tpython ${home}/manage.py test\n`,
    ...Object.fromEntries(Object.entries<string>(files).map(([file, text]) => [`${home}/${file}`, text])),
  });
}

/** By their full dotted names, so that a module whose name has changed counts as lost. */
function passingTests(folder: string) {
  const { output } = run(folder, "python manage.py test -v2");
  return { output, names: [...output.matchAll(/^test\w* \(([\w.]+)\) \.\.\. ok$/gm)].map(([, name]) => name) };
}

const commentsIn = (files) => Object.values(files).join("").split("# KEEP").length;

it.each(Array.from({ length: SEEDS }, (_, index) => index + 1))("breaks no test that passed, with seed %i", (seed) => {
  const [shape] = fc.sample(aProject, { seed, numRuns: 1, unbiased: true });
  const root = projectOf(shape);
  const [original, before] = [snapshot(root), passingTests(`${root}/${shape.home}`)];
  expect(before.names.length, before.output).toBeGreaterThan(3);

  const { stderr } = hermetic(root, "check --fix");
  expect(stderr).toMatch(/^(Fixed|Renamed|Created) /m);
  const [fixed, after] = [snapshot(root), passingTests(`${root}/${shape.home}`)];
  const lost = before.names.filter((name) => !after.names.includes(name));
  expect(lost, stderr + after.output).toEqual([]);
  expect(commentsIn(fixed)).toBe(commentsIn(original));

  hermetic(root, "check --fix");
  expect(snapshot(root)).toEqual(fixed);
});
