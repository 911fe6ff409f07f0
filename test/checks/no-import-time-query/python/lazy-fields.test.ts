import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { dedent, makeProject, repository, run } from "../../../support/project.js";
import { accept, offered, read, snapshot } from "../../../support/fixes.js";

const rule = "no-import-time-query";
/** Nothing imports these files, which is no matter to the strict config. */
const settings = { strict: true };
const PRELUDE = `import django_filters
from django import forms
from django.db import models
from rest_framework import serializers
from books import desk
from books.models import Book
`;
const TITLES = "[(b.title, b.title) for b in Book.objects.all()]";
const form = (...lines) => `class F(forms.Form):\n${lines.map((line) => `    ${line}\n`).join("")}`;
const model = (...lines) =>
  `class M(models.Model):\n${[...lines, "class Meta: app_label = __name__"].map((line) => `    ${line}\n`).join("")}`;
const serializer = (line) => `class S(serializers.Serializer):\n    ${line}\n`;
const CHOICES = "list(F().fields['a'].choices)";
const INITIAL = "F()['a'].initial";
const subclass = (signature, body) =>
  `class Picker(forms.ChoiceField):\n    def __init__(self, ${signature}):\n        ${body}\n${form(`a = Picker(choices=${TITLES})`)}`;

// What is offered, the code, and an expression whose value the cure must keep.
const CASES = {
  "a list of choices": ["fix", form(`a = forms.ChoiceField(choices=${TITLES})`), CHOICES],
  "a queryset that the field lists": [
    "fix",
    form("a = forms.MultipleChoiceField(choices=Book.objects.values_list('pk', 'title'))"),
    CHOICES,
  ],
  "a generator": [
    "fix",
    form("a = forms.ChoiceField(choices=((b.pk, b.title) for b in Book.objects.all()))"),
    `${CHOICES} + ${CHOICES}`,
  ],
  "an initial value": ["fix", form("a = forms.IntegerField(initial=desk.stock())"), INITIAL],
  "both arguments": [
    "fix",
    form(`a = forms.ChoiceField(choices=${TITLES}, initial=Book.objects.first().title)`),
    `${CHOICES}, ${INITIAL}`,
  ],
  "a widget": ["fix", form(`a = forms.CharField(widget=forms.Select(choices=${TITLES}))`), "str(F())"],
  "a name of the class": ["fix", form("EXTRA = 5", "a = forms.IntegerField(initial=desk.stock() + EXTRA)"), INITIAL],
  "a name that is rebound": [
    "fix",
    `n = 1\n${form("a = forms.IntegerField(initial=desk.stock() + n)")}n = 2\n`,
    INITIAL,
  ],
  "a loop": [
    "fix",
    "fs = []\nfor n in (1, 2):\n    fs.append(forms.IntegerField(initial=desk.stock() + n))\n",
    "[forms.Form().get_initial_for_field(f, 'a') for f in fs]",
  ],
  "a comprehension": [
    "fix",
    "fs = [forms.IntegerField(initial=desk.stock() + n) for n in (1, 2)]\n",
    "[forms.Form().get_initial_for_field(f, 'a') for f in fs]",
  ],
  "a module's variable": ["fix", `TITLES = ${TITLES}\n${form("a = forms.ChoiceField(choices=TITLES)")}`, CHOICES],
  "a class's variable": ["fix", form(`OWN = ${TITLES}`, "a = forms.ChoiceField(choices=OWN)"), CHOICES],
  "a subclass that passes **kwargs on": [
    "fix",
    subclass("**kwargs", "kwargs.pop('hint', 0); super().__init__(**kwargs)"),
    CHOICES,
  ],
  "a subclass that passes it on by name": ["fix", subclass("choices", "super().__init__(choices=choices)"), CHOICES],
  "a serializer's default": [
    "fix",
    serializer("a = serializers.IntegerField(default=desk.stock() + 1)"),
    "S().run_validation({})",
  ],
  "a serializer's initial value": ["fix", serializer("a = serializers.IntegerField(initial=desk.stock())"), "S().data"],
  "a filter": ["fix", `f = django_filters.ChoiceFilter(choices=${TITLES})\n`, "list(f.field.choices)"],
  "a model's default": [
    "suggestion",
    model("STEP = 2", "a = models.IntegerField(default=desk.stock() * STEP)"),
    "M().a, migrated(M)",
  ],
  "a model's choices": [
    "suggestion",
    model("a = models.TextField(choices=Book.objects\n        .values_list('title', 'title'))"),
    "M(a='Emma').get_a_display(), migrated(M)",
  ],
  "a list that grows later": [
    "suggestion",
    `more = []\n${form(`a = forms.ChoiceField(choices=more + ${TITLES})`)}more.extend([])\n`,
    CHOICES,
  ],
  "a write": [
    "suggestion",
    form("a = forms.IntegerField(initial=Book.objects.get_or_create(title='Emma')[0].pk)"),
    INITIAL,
  ],
  "choices that the form edits": [
    "suggestion",
    form(`a = forms.ChoiceField(choices=${TITLES})`, "def more(self): self.fields['a'].choices.insert(0, 1)"),
    CHOICES,
  ],
  "a serializer's choices": ["nothing", serializer(`a = serializers.ChoiceField(choices=${TITLES})`)],
  "a subclass that adds to them": ["nothing", subclass("choices", "super().__init__(choices=[(0, 0)] + choices)")],
  "another argument": ["nothing", form("a = forms.IntegerField(initial=desk.stock(), max_value=desk.stock())")],
  "an iterator": ["nothing", `more = iter([(0, 0)])\n${form(`a = forms.ChoiceField(choices=[*more] + ${TITLES})`)}`],
  "a variable with another reader": [
    "nothing",
    `ALL = ${TITLES}\nN = len(ALL)\n${form("a = forms.ChoiceField(choices=ALL)")}`,
  ],
  "a variable in __all__": [
    "nothing",
    `__all__ = ['LISTED']\nLISTED = ${TITLES}\n${form("a = forms.ChoiceField(choices=LISTED)")}`,
  ],
  "a form's own initial data": ["nothing", "f = forms.Form(initial={'a': desk.stock()})\n"],
};

describe("under the real Django", () => {
  const cases = Object.entries(CASES).map(([name, [offer, code, probe]], index) => ({
    name,
    offer,
    code,
    probe,
    module: `case_${index}`,
  }));
  const cured = cases.filter(({ probe }) => probe);
  let root, messages, before, after;

  function observe() {
    const oracle = path.join(repository, "test/oracles/import_modules.py");
    const { stdout, output } = run(root, `python probe.py "${oracle}" ${cured.map(({ module }) => module).join(" ")}`);
    expect(stdout.trim().split("\n"), output).toHaveLength(2);
    const [queries, values] = stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    return { queries, values };
  }

  beforeAll(async () => {
    root = makeProject(
      {
        ...Object.fromEntries(cases.map(({ module, code }) => [`${module}.py`, PRELUDE + code])),
        "probes.json": JSON.stringify(Object.fromEntries(cured.map(({ module, probe }) => [module, probe]))),
        "probe.py": `
          import json, runpy, sys
          runpy.run_path(sys.argv.pop(1))
          from django.db.migrations.writer import MigrationWriter
          def migrated(model):
              return bool(MigrationWriter.serialize(model._meta.get_field("a")))
          probes = json.load(open("probes.json"))
          print(json.dumps({m: repr(eval(p, {**vars(sys.modules[m]), "migrated": migrated})) for m, p in probes.items()}))
        `,
      },
      "lending",
    );
    messages = await lint(root, { rule, settings });
    before = observe();
    for (const message of messages) if (offered(message) === "suggestion") accept(root, message);
    await lint(root, { rule, settings, fix: true });
    after = observe();
  });

  it.each(cases)("$name: $offer", ({ module, offer, probe }) => {
    expect(messages.filter(({ file }) => file === `${module}.py`).map(offered)).toEqual([offer]);
    if (!probe) return;
    expect([before.queries[module], after.queries[module]]).toEqual([true, false]);
    expect(after.values[module]).toBe(before.values[module]);
  });

  it("leaves only what it cannot cure, and changes nothing on a second run", async () => {
    const files = snapshot(root);
    expect(await lint(root, { rule, settings, fix: true })).toHaveLength(cases.length - cured.length);
    expect(snapshot(root)).toEqual(files);
  });
});

it.each([
  ["Django==4.2", ["fix", "nothing", "nothing"]],
  ["Django>=5.0", ["fix", "fix", "suggestion"]],
  ["Django", ["fix", "suggestion", "suggestion"]],
])("follows the project's version: %s", async (requirement, offers) => {
  const code = ["forms.ChoiceField", "forms.Select", "models.TextField"].map(
    (it, index) => `field_${index} = ${it}(choices=${TITLES})\n`,
  );
  const root = makeProject({ "requirements.txt": requirement, "fields.py": PRELUDE + code.join("") }, "lending");
  expect((await lint(root, { rule, settings })).map(offered)).toEqual(offers);
});

it("warns that system checks still call a model's choices", async () => {
  const code = `${PRELUDE}class Pick(models.Model):\n    a = models.TextField(choices=${TITLES})\n`;
  const root = makeProject({ "books/picks.py": code }, "lending");
  fs.appendFileSync(path.join(root, "books/models.py"), "from . import picks\n");
  const [message] = await lint(root, { rule });
  expect(message.suggestions[0].desc).toContain("--skip-checks");
  const migrate = (flags = "") => run(root, `python manage.py migrate --run-syncdb ${flags}`).status;
  expect(migrate("--skip-checks")).toBe(1);
  accept(root, message);
  expect([migrate(), migrate("--skip-checks")]).toEqual([1, 0]);
});

it("leaves a variable that another file imports", async () => {
  const code = `${PRELUDE}TITLES = ${TITLES}\n${form("a = forms.ChoiceField(choices=TITLES)")}`;
  const root = makeProject({ "fields.py": code, "page.py": "from fields import TITLES\n" }, "lending");
  expect((await lint(root, { rule })).map(offered)).toEqual(["nothing"]);
});

it("keeps comments, tabs and CRLF", async () => {
  const styled = (code) => (PRELUDE + dedent(code)).replaceAll("    ", "\t").replaceAll("\n", "\r\n");
  const root = makeProject(
    {
      "fields.py": styled(`
        # Shelved.
        class ShelfRow(models.Model):
            title = models.TextField(
                choices=[
                    (b.pk, b.title)  # by key
                    for b in Book.objects.all()
                ],  # all of them
            )
      `),
    },
    "lending",
  );
  accept(root, (await lint(root, { rule }))[0]);
  expect(read(root, "fields.py")).toBe(
    styled(`
        def shelf_row_title_choices():
            return [
                (b.pk, b.title)  # by key
                for b in Book.objects.all()
            ]


        # Shelved.
        class ShelfRow(models.Model):
            title = models.TextField(
                choices=shelf_row_title_choices,  # all of them
            )
      `),
  );
});
