import { beforeAll, describe, expect, it } from "vitest";
import { MODEL_MODULES } from "../../../../src/libraries/python/django/registry.js";
import { accept, offered, read } from "../../../support/fixes.js";
import { lint } from "../../../support/lint.js";
import { makeProject, repository, run } from "../../../support/project.js";
import { CASES, SITE } from "./cases.js";

const rule = "no-models-before-setup";
const REFUSED = /^(AppRegistryNotReady|ImproperlyConfigured)$/;

const sites = Object.entries(CASES).map(([title, site], position) => {
  const name = `site${position}`;
  return { ...site, title, name, named: (text: string) => text.replaceAll("%", name) };
});

function outcomesIn(root: string, starts: Record<string, string>): Record<string, string> {
  const { stderr } = run(root, `python ${repository}/test/oracles/start_sites.py '${JSON.stringify(starts)}'`);
  return Object.fromEntries(stderr.split("\n").flatMap((line) => (line ? [line.split(" ")] : [])));
}

describe("sites that real Django starts", () => {
  let root: string, messages, before, after, left;

  beforeAll(async () => {
    const files = sites.flatMap(({ name, named, files: own }) =>
      Object.entries({ ...SITE, ...own }).map(([file, text]) => [`${name}/${named(file)}`, named(text)]),
    );
    const startsOf = (some) => Object.fromEntries(some.map(({ name, named, start = "" }) => [name, named(start)]));
    root = makeProject(Object.fromEntries(files));
    messages = await lint(root, { rule });
    before = outcomesIn(root, startsOf(sites));
    const curable = messages.filter((message) => offered(message) !== "nothing");
    for (const message of curable) accept(root, message);
    after = outcomesIn(root, startsOf(sites.filter(({ finding }) => /(fix|suggestion)$/.test(finding ?? ""))));
    left = await lint(root, { rule, files: curable.map(({ file }) => file) });
  }, 120_000);

  it.each(sites)("$title", ({ name, named, finding }) => {
    const own = messages.filter(({ file }) => file.startsWith(`${name}/`));
    expect(own.map((it) => `${it.file}:${it.line} ${it.messageId} ${offered(it)}`)).toEqual(
      finding ? [`${name}/${named(finding)}`] : [],
    );
    expect(before[name]).toMatch(finding ? REFUSED : /^ok$/);
  });

  it("cures each crash with the edit that it offers", () => {
    expect(new Set(Object.values(after))).toEqual(new Set(["ok"]));
    expect(left).toEqual([]);
  });

  it("names the chain, and moves every early import with its comment", () => {
    expect(messages.find(({ file }) => file === "site0/job.py").message).toBe(
      "Running this file crashes, because this imports models before Django is set up: " +
        "importing site0.shop.models → defining Order (site0/shop/models.py:4). Call django.setup() first.",
    );
    expect(read(root, "site0/job.py").split("django.setup()\n")[1]).toBe(
      "\nfrom site0.shop.models import Order\nfrom django.contrib.auth import forms  # why\n",
    );
  });
});

it("lists only modules that cannot be imported before the set-up", () => {
  const installed = MODEL_MODULES.filter((name) => !/^(knox|rest_framework_simplejwt)\./.test(name));
  const probe = `
    import importlib, sys
    from django.conf import settings
    settings.configure()
    for name in sys.argv[1:]:
        try:
            importlib.import_module(name)
        except Exception as error:
            print(type(error).__name__)
  `;
  const { output } = run(makeProject({ "probe.py": probe }), `python probe.py ${installed.join(" ")}`);
  expect(output).toBe("AppRegistryNotReady\n".repeat(installed.length));
});

it.each([
  ["an old Django", { "requirements.txt": "django==1.8\n" }],
  [
    "a host's own set-up",
    { "job.py": "import configurations\nconfigurations.setup()\nimport models\nif __name__ == '__main__': pass\n" },
  ],
])("is silent under %s", async (_, changes) => {
  const files = {
    "models.py": "from django.db import models\nclass Order(models.Model): pass\n",
    "job.py": "import django\nimport models\ndjango.setup()\n",
  };
  expect(await lint(makeProject({ ...files, ...changes }), { rule })).toEqual([]);
});
