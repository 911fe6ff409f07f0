import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { makeProject, repository, run } from "../support/project.js";

const hermetic = (root, args, env = {}) =>
  run(root, `"${process.execPath}" "${path.join(repository, "dist/src/cli/main.js")}" ${args}`, env);

describe("hermetic explain", () => {
  const root = makeProject(
    {
      Makefile: "test:\n\tpython manage.py test -p 'check_*.py'\n",
      "tox.toml": "commands = [",
      "books/tests/check_desk.py": `
        import elsewhere
        from django.test import SimpleTestCase
        from books import desk

        elsewhere.start()

        class Remote(elsewhere.Base):
            pass

        class DeskTests(SimpleTestCase):
            def test_find(self):
                desk.find("Emma", search=elsewhere.FLAG)
      `,
      "books/tests/test_old.py": "",
      "web/package.json":
        '{ "name": "web", "scripts": { "test": "vitest run" }, "devDependencies": { "vitest": "4" } }',
      "web/db.test.ts":
        'import knex from "knex";\nimport "./missing";\nimport { boot } from "framework";\nboot(knex);\n',
    },
    "lending",
  );

  it("names the roots, runners and libraries, and where each comes from", () => {
    const { stdout, status } = hermetic(root, "explain");
    expect(status).toBe(0);
    for (const line of [
      "settings in site_config/settings.py",
      ".: the folder of manage.py (from manage.py)",
      "Django's test runner with `-p check_*.py`, in . (from Makefile)",
      "factory_boy: imported by books/factories.py",
      'vitest, in web (from the script "test" in web/package.json)',
      "imported by web/db.test.ts",
      "Config files that could not be read\n  tox.toml:1:12: ",
    ]) {
      expect(stdout).toContain(line);
    }
  });

  it("says whether a file is collected, and what in it was unknown", () => {
    const { stdout } = hermetic(root, "explain books/tests/check_desk.py");
    expect(stdout).toContain("(from Makefile) collects it");
    expect(stdout).toContain("check_desk.py:5: elsewhere.start is in a library that is not described");
    expect(stdout).toContain("check_desk.py:7: Remote has a base that is not known, elsewhere.Base");
    expect(stdout).toContain("test_find may use the database, behind a condition: desk.find(…)");
    expect(hermetic(root, "explain books/tests/test_old.py").stdout).toContain(
      "does not collect it: its name does not match `check_*.py`",
    );

    const javascript = hermetic(path.join(root, "web"), "explain db.test.ts").stdout;
    expect(javascript).toMatch(/Collected by\n {2}vitest/);
    expect(javascript).toContain('web/db.test.ts:2: "./missing" names no module');
    expect(javascript).toContain("web/db.test.ts:4: framework.boot is in a library that is not described");
  });

  it("lists what only strict reports, for lack of a witness", () => {
    const files = {
      "package.json": '{ "private": true }',
      "db.js":
        'const mongoose = require("mongoose");\nmongoose.connect(process.env.URL);\nmodule.exports = mongoose;\n',
    };
    const project = makeProject(files);
    expect(hermetic(project, "check")).toMatchObject({ status: 0, stdout: expect.stringContaining("no problems") });
    expect(hermetic(project, "explain").stdout.split("\n\n").at(-1)).toMatchInlineSnapshot(`
      "Without a witness, so reported only by the strict config
        db.js:2: Importing this module connects to the database: mongoose.connect(…), and a test or a build may load it. (no-import-time-query)
      "
    `);
  });

  it.each(["missing.py", "Makefile"])("cannot explain %s", (file) => {
    expect(hermetic(root, `explain ${file}`)).toMatchObject({ status: 2, stderr: expect.stringContaining(file) });
  });
});

describe("hermetic graph", () => {
  const root = makeProject({
    "setup.py": "",
    "main.py": "import shop.cart\n",
    "shop/__init__.py": "",
    "shop/cart.py": "import stock.shelf\ndef later():\n    import main\n",
    "stock/__init__.py": "",
    "stock/shelf.py": "import shop.cart\n",
  });
  const json = (flags) => JSON.parse(hermetic(root, `graph --format json ${flags}`).stdout);

  it("has the imports that run at load, and narrows to tangles and to packages", () => {
    const edges = json("").edges.map(({ from, to }) => `${from} ${to}`);
    expect(edges).toContain("main shop.cart");
    expect(edges).not.toContain("shop.cart main");
    expect(json("--cycles")).toMatchObject({
      nodes: ["shop.cart", "stock.shelf"],
      tangles: [["shop.cart", "stock.shelf"]],
    });
    expect(json("--cycles --packages").edges.map(({ from, to, cut }) => [from, to, cut])).toEqual([
      ["shop", "stock", false],
      ["stock", "shop", true],
    ]);
  });

  it("has JavaScript's imports too, without the erased ones", () => {
    const javascript = makeProject({
      "a.ts": 'import { b } from "./b";\nexport type A = 1;\nb();',
      "b.ts": 'import { A } from "./a";\nexport const b = (): A => 1;',
    });
    expect(JSON.parse(hermetic(javascript, "graph -f json").stdout).edges).toMatchObject([
      { from: "a.ts", to: "b.ts" },
    ]);
  });

  const lacksGraphviz = run(root, "dot -V").status !== 0;

  it("writes Mermaid", () => {
    expect(hermetic(root, "graph --cycles -f mermaid").stdout).toContain(
      'n0["shop.cart"]\n    n1["stock.shelf"]\n  end\n  n0 --> n1\n  n1 ==>|cut| n0',
    );
  });

  it.skipIf(lacksGraphviz)("writes DOT that Graphviz draws", () => {
    fs.writeFileSync(path.join(root, "graph.dot"), hermetic(root, "graph --cycles").stdout);
    expect(run(root, "dot -Tplain graph.dot").stdout).toContain('edge "stock.shelf" "shop.cart"');
  });

  it.skipIf(lacksGraphviz)("draws a picture through madge, or says that Graphviz is missing", () => {
    expect(hermetic(root, "graph --cycles --image out.svg").status).toBe(0);
    expect(fs.readFileSync(path.join(root, "out.svg"), "utf8")).toContain("stock.shelf</text>");
    expect(hermetic(root, "graph --image out.svg", { PATH: "" })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("needs Graphviz"),
    });
  });
});
