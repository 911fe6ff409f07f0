import path from "node:path";
import { expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject, run } from "../../../support/project.js";

const MODELS = `
  import pghistory, simple_history
  from django.db import models
  from simple_history.models import HistoricalRecords

  class Tracked(models.Model):
      history = HistoricalRecords(inherit=True)
      class Meta:
          abstract = True

  class Plain(models.Model):
      pass

  class Loan(models.Model):
      readers = models.ManyToManyField(Plain)
      history = HistoricalRecords(m2m_fields=[readers])

  class LateFee(Tracked):
      pass

  class Shelf(models.Model):
      history = HistoricalRecords(custom_model_name="Archive")

  class Card(models.Model):
      history = HistoricalRecords(custom_model_name=lambda name: f"Old{name}")

  class Room(models.Model):
      pass
  simple_history.register(Room)

  @pghistory.track()
  class Hold(models.Model):
      pass

  @pghistory.track(model_name="Visits")
  class Desk(models.Model):
      pass
`;
const MADE = "HistoricalLoan HistoricalLoan_readers HistoricalLateFee Archive OldCard HistoricalRoom HoldEvent Visits";
const MISSING = "HistoricalPlain HistoricalLone HistoricalHold LoanEvent";

const IMPORT_EACH = `
  import importlib, sys
  import django
  from django.conf import settings

  settings.configure(INSTALLED_APPS=["pghistory", "pgtrigger", "shop"], DEFAULT_AUTO_FIELD="django.db.models.AutoField")
  django.setup()
  for name in sys.argv[1:]:
      try:
          importlib.import_module("shop." + name)
      except ImportError:
          print(name)
`;

it("knows the models that history libraries add to a module, and no others", async () => {
  const imports = {
    ...Object.fromEntries(`${MADE} ${MISSING}`.split(" ").map((name) => [name, `from .models import ${name}\n`])),
    elsewhere: "from .forms import HistoricalLoan\n",
  };
  const root = makeProject({
    ...Object.fromEntries(Object.entries(imports).map(([name, text]) => [`shop/${name}.py`, text])),
    "shop/__init__.py": "",
    "shop/models.py": MODELS,
    "shop/forms.py": "from .models import Loan\n",
    "import_each.py": IMPORT_EACH,
  });
  const expected = [...MISSING.split(" "), "elsewhere"];
  expect(run(root, `python import_each.py ${Object.keys(imports).join(" ")}`).output).toBe(`${expected.join("\n")}\n`);
  const messages = await lint(root, { rule: "no-broken-relative-import" });
  expect(messages.map(({ file }) => path.basename(file, ".py")).sort()).toEqual(expected.sort());
});
