import { beforeAll, describe, expect, it } from "vitest";
import { accept, offered } from "../../../support/fixes.js";
import { lint } from "../../../support/lint.js";
import { makeProject, run } from "../../../support/project.js";

const rule = "no-live-model-in-migration";
const LIVE = "from %.models import Item\n";
const OLD = 'apps.get_model("%", "Item")';

const forwards = (head: string, ...lines: string[]) =>
  `${head}\ndef fill(apps, schema_editor):\n${lines.map((line) => `    ${line}\n`).join("")}`;

/** Each is the second migration of an app `%`, whose third adds `Item.price`. */
const CASES: Record<string, [code: string, finding?: string, operations?: string]> = {
  "an imported model": [forwards(LIVE, 'Item.objects.create(name="a")'), "fails suggestion"],
  "an import in the function": [forwards("", LIVE.trim(), "list(Item.objects.all())"), "fails suggestion"],
  "a saved row": [forwards("from ..models import Item as Row\n", "Row().save()"), "fails suggestion"],
  "the global registry": [
    forwards("from django.apps import apps as live\n", 'Item = live.get_model("%", "Item")', "Item.objects.first()"),
    "fails suggestion",
  ],
  "a model's own method": [forwards(LIVE, "Item.seed()"), "fails nothing"],
  "a helper": [forwards("from % import services\n", "services.seed()"), "fails nothing"],
  "a function of another module": ["from %.services import fill\n", "fails nothing"],
  "a command": [
    forwards("from django.core.management import call_command\n", 'call_command("seed_%")'),
    "fails nothing",
  ],
  "a fixture": [
    forwards("from django.core.management import call_command\n", 'call_command("loaddata", "rows_%")'),
    "fixtureFails nothing",
  ],
  "a count by the later field": [forwards(LIVE, "Item.objects.filter(price__gt=1).count()"), "fails nothing"],
  "a handler for a missing row": [
    forwards(LIVE, "try:", "    Item.objects.get(pk=1)", "except Item.DoesNotExist:", "    pass"),
    "fails suggestion",
  ],
  "a nested operation": [
    forwards(LIVE, "Item.objects.last()"),
    "fails suggestion",
    "migrations.SeparateDatabaseAndState([migrations.RunPython(code=fill)])",
  ],
  "an operation of the project": [
    `${LIVE}class Seed(migrations.operations.base.Operation):\n    def state_forwards(self, *args):\n        pass\n` +
      "    def database_forwards(self, label, editor, old, new):\n        Item.objects.first()\n",
    "fails nothing",
    "Seed()",
  ],
  "a field's default": [
    "import %.services\n",
    "defaultFails nothing",
    'migrations.AddField("item", "rank", models.IntegerField(null=True, default=%.services.first_key))',
  ],
  "a field that is gone": [forwards(LIVE, "Item.objects.update(old=1)"), "lacksField suggestion"],
  "a model that has not changed": [
    forwards("from %.models import Tag\n", "Tag.objects.create()"),
    "willFail suggestion",
  ],

  "the historical model": [forwards("", `${OLD}.objects.create()`)],
  "a name that hides the import": [forwards(LIVE, `Item = ${OLD}`, "Item.objects.create()")],
  "a constant": [forwards(LIVE, `${OLD}.objects.create(name=Item.PLAIN)`)],
  "a helper that is given the model": [forwards("from % import services\n", `services.seed(${OLD})`)],
  "a helper that is given apps": [forwards("from % import services\n", "services.seed_with(apps)")],
  "a count": [forwards(LIVE, "Item.objects.count()", 'Item.objects.filter(name="").update(name="a")')],
  "a deletion that reads no rows": [forwards(LIVE, 'Item.objects.filter(name="").delete()')],
  "chosen columns, read twice": [forwards(LIVE, 'rows = Item.objects.only("name")', "list(rows)", "len(rows)")],
  "chosen columns": [
    forwards(LIVE, 'list(Item.objects.values_list("name"))', 'list(Item.objects.values(a=models.F("name")))'),
  ],
  "a caught error": [forwards(LIVE, "try:", "    Item.objects.first()", "except Exception:", "    pass")],
  "a function that is not run": [`${forwards("", "pass")}${LIVE}def unused():\n    Item.objects.first()\n`],
};

const migration = (dependency: string, operations: string, code = "") =>
  `from django.db import migrations, models\n${code}\n\nclass Migration(migrations.Migration):\n` +
  `    dependencies = [${dependency && `("%", "${dependency}")`}]\n    operations = [${operations}]\n`;

const KEY = '("id", models.AutoField(primary_key=True))';
const APP = {
  "__init__.py": "",
  "models.py": `from django.db import models
class Tag(models.Model):
    pass
class Item(models.Model):
    PLAIN = "plain"
    name = models.TextField(default="")
    price = models.IntegerField(default=0)
    @classmethod
    def seed(cls):
        cls.objects.get_or_create(name="a")
`,
  "services.py": `from django.apps import apps as live
from .models import Item
def seed(model=None):
    (model or Item).objects.create()
def seed_with(apps=None):
    if apps is None:
        apps = live
    ${OLD}.objects.create()
def fill(apps, schema_editor):
    seed()
def first_key():
    return Item.objects.get_or_create(name="a")[0].pk
`,
  "fixtures/rows_%.json": '[{"model": "%.item", "pk": 1, "fields": {"name": "a"}}]',
  "management/commands/seed_%.py": `from django.core.management.base import BaseCommand
${LIVE}class Command(BaseCommand):
    def handle(self, **options):
        Item.objects.create()
`,
  "migrations/__init__.py": "",
  "migrations/0001_initial.py": migration(
    "",
    `migrations.CreateModel("Tag", [${KEY}]), migrations.CreateModel("Item", [${KEY}, ("name", models.TextField(default="")), ("old", models.IntegerField(null=True))])`,
  ),
  "migrations/0003_price.py": migration(
    "0002_fill",
    'migrations.AddField("item", "price", models.IntegerField(default=0)), migrations.RemoveField("item", "old")',
  ),
};

const MIGRATE = `
  import django
  from django.conf import settings
  from django.db import connections
  from django.db.migrations.executor import MigrationExecutor

  django.setup()
  executor = MigrationExecutor(connections["default"])
  for app in settings.INSTALLED_APPS:
      executor.connection = connections["default"] = connections.create_connection("default")
      executor.recorder.connection = executor.connection
      executor.recorder._has_table = False
      state = django.db.migrations.state.ProjectState()
      try:
          for key in executor.loader.graph.forwards_plan((app, "0003_price")):
              state = executor.apply_migration(state, executor.loader.graph.nodes[key])
          print(app, "ok")
      except Exception as error:
          print(app, "no-column" if "column" in f"{error} {error.__context__}" or "no field" in str(error) else repr(error))
`;

const apps = Object.entries(CASES).map(
  ([title, [code, finding, operations = "migrations.RunPython(fill)"]], position) => ({
    title,
    name: `app${position}`,
    finding,
    files: { ...APP, "migrations/0002_fill.py": migration("0001_initial", operations, code) },
  }),
);

const filesOf = ({ name, files }) =>
  Object.entries<string>(files).map((entry) => [`${name}/${entry[0]}`, entry[1]].map((it) => it.replaceAll("%", name)));

function siteWith(some, more = {}) {
  return makeProject({
    "manage.py": 'import os\nos.environ.setdefault("DJANGO_SETTINGS_MODULE", "settings")\n',
    "settings.py":
      `INSTALLED_APPS = ${JSON.stringify(some.map(({ name }) => name))}\n` +
      'DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"}}\n',
    ...Object.fromEntries(some.flatMap(filesOf)),
    ...more,
  });
}

describe("migrations that real Django applies to an empty database", () => {
  let messages, before, after, left;

  beforeAll(async () => {
    const root = siteWith(apps, { "apply.py": MIGRATE });
    const migrate = () => {
      const { output } = run(root, "python apply.py", { DJANGO_SETTINGS_MODULE: "settings" });
      return Object.fromEntries(output.split("\n").map((line) => line.split(/ (.*)/)));
    };
    messages = await lint(root, { rule, files: ["*/migrations/*.py"] });
    before = migrate();
    const curable = messages.filter((message) => offered(message) === "suggestion");
    for (const message of curable) accept(root, message);
    after = migrate();
    left = await lint(root, { rule, files: curable.map(({ file }) => file) });
  }, 120_000);

  it.each(apps)("$title", ({ name, finding }) => {
    const own = messages.filter(({ file }) => file.startsWith(`${name}/`));
    expect(own.map((it) => `${it.file} ${it.messageId} ${offered(it)}`)).toEqual(
      finding ? [`${name}/migrations/0002_fill.py ${finding}`] : [],
    );
    expect(before[name]).toBe(finding && !finding.startsWith("willFail") ? "no-column" : "ok");
    if (finding?.endsWith("suggestion")) expect(after[name]).toBe("ok");
  });

  it("names the later migration, and finds nothing once the suggestions are taken", () => {
    expect(messages.find(({ file }) => file.startsWith("app0/")).message).toBe(
      "This migration queries today's Item, whose field price does not exist until 0003_price: Item.objects.create(…). " +
        "Get the model from the apps that the migration is given: apps.get_model(…).",
    );
    expect(left).toEqual([]);
  });
});

it("leaves alone what no database will run any more", async () => {
  const app = (name: string, code: string, more: Record<string, string>) => ({
    name,
    files: {
      ...APP,
      "migrations/0002_fill.py": migration("0001_initial", "migrations.RunPython(fill)", code),
      ...more,
    },
  });
  const forOldRows = forwards(LIVE, `for row in ${OLD}.objects.all():`, "    Item.objects.get(pk=row.pk)");
  const threeMore = Object.fromEntries(
    Array.from({ length: 3 }, (_, at) => [`migrations/1${at}.py`, migration(at ? `1${at - 1}` : "0003_price", "")]),
  );
  const root = siteWith([
    app("recent", forOldRows, {}),
    app("settled", forOldRows, threeMore),
    app("squashed", forwards(LIVE, "Item.objects.first()"), {
      "migrations/0001_squashed.py": `${migration("", "")}    replaces = [("%", "0001_initial"), ("%", "0002_fill")]\n`,
    }),
    app("groups", forwards("from django.contrib.auth.models import Group\n", "Group.objects.create()"), {}),
  ]);
  expect((await lint(root, { rule })).map(({ file }) => file)).toEqual(["recent/migrations/0002_fill.py"]);
});
