/** Both of the documented routes in a real Neovim, each set up by the page's own lines. */
import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { configWith, HERMETIC } from "../../support/cli.js";
import { documented } from "../../support/docs.js";
import { makeProject, repository, run } from "../../support/project.js";

const hasNeovim = /^NVIM v(?!0\.(\d|10)\.)/.test(run(".", "nvim --version").stdout);

const QUERY = "hermetic/no-import-time-query";
const WIDE = 'from shop.models import Product\r\n\r\nA = ("😀é", Product.objects.count())\r\n';

/** Runs a script that fills the table `seen`, and gives that. */
function inNeovim(root: string, config: string, script: string) {
  const home = makeProject({
    "init.lua": config,
    "bin/hermetic": `#!/bin/sh\nexec ${HERMETIC} "$@"\n`,
    "script.lua": `local nvim, seen = dofile("${repository}/test/support/neovim.lua"), {}
      ${script}
      io.stdout:write(vim.json.encode(seen))`,
  });
  fs.chmodSync(path.join(home, "bin/hermetic"), 0o755);
  const PATH = [`${home}/bin`, `${repository}/node_modules/.bin`, process.env.PATH].join(path.delimiter);
  const folders = Object.fromEntries(["CONFIG", "DATA", "STATE", "CACHE"].map((it) => [`XDG_${it}_HOME`, home]));
  const command = `nvim --headless -n -i NONE -u ${home}/init.lua -l ${home}/script.lua`;
  const { status, stdout, stderr } = run(root, command, { PATH, ...folders });
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

describe.runIf(hasNeovim)("hermetic server in Neovim", () => {
  let root, reported, seen;
  const read = (file) => fs.readFileSync(path.join(root, file), "utf8");

  beforeAll(() => {
    root = makeProject(
      {
        "shop/wide.py": `\uFEFF${WIDE}`,
        "shop/api/test_cart.py": "import unittest\n\n\nclass T(unittest.TestCase):\n    def test_it(self): pass\n",
      },
      "example",
    );
    [reported] = JSON.parse(run(root, `${HERMETIC} check -f json shop/forms.py`).stdout)[0].messages;
    seen = inNeovim(
      root,
      documented('vim.lsp.enable("hermetic")', "editors") + documented("BufWritePre", "editors"),
      `vim.cmd.edit("shop/forms.py")
      local forms = vim.api.nvim_get_current_buf()
      seen.forms = nvim.diagnostics(1)

      vim.cmd.edit("shop/catalog.py")
      vim.cmd("%s/Category.objects.all()/[]/")
      nvim.diagnostics(0, forms)
      vim.cmd.undo()
      nvim.diagnostics(1, forms)

      vim.cmd.buffer(forms)
      nvim.choose("^Fix this", function() vim.fn.append(0, "# Newer") end)
      nvim.wait("a refusal", function() return #nvim.messages > 0 end)
      seen.afterStaleFix = nvim.text()
      vim.cmd.write()

      vim.cmd.edit("shop/wide.py")
      seen.wide = nvim.diagnostics(1)
      nvim.choose("^Silence")
      nvim.diagnostics(0)
      vim.cmd.write()

      for _, case in ipairs({
        { "shop/tests/test_catalog.py", "^Fix this" },
        { "shop/api/test_cart.py", "^Create" },
        { "shop/tests/models_tests.py", "^Rename" },
      }) do
        vim.cmd.edit(case[1])
        nvim.diagnostics(1)
        nvim.choose(case[2])
        nvim.diagnostics(0)
        vim.cmd.update()
      end
      seen.messages = nvim.messages`,
    );
  });

  it("shows the command's finding, with its chain", () => {
    const { message, line, column } = reported;
    expect(seen.forms).toMatchObject([{ code: QUERY, message, severity: 1, lnum: line - 1, col: column - 1 }]);
    const chain = seen.forms[0].user_data.lsp.relatedInformation;
    expect(chain.map(({ location }) => path.basename(location.uri))).toEqual(["forms.py", "catalog.py"]);
  });

  it("refuses a fix that typing has overtaken, and fixes on save", () => {
    const original = fs.readFileSync(path.join(repository, "fixtures/example/shop/forms.py"), "utf8");
    expect(seen.messages).toEqual([expect.stringContaining("has changed since")]);
    expect(seen.afterStaleFix).toBe(`# Newer\n${original}`);
    expect(read("shop/forms.py")).toBe(seen.afterStaleFix.replace("category_choices()", "category_choices"));
  });

  it("marks and silences a finding after wide characters, in a file with CRLF and a byte-order mark", () => {
    expect(seen.wide).toMatchObject([{ lnum: 2, col: Buffer.byteLength('A = ("😀é", ') }]);
    expect(read("shop/wide.py")).toBe(`\uFEFF${WIDE.replace("A =", `# eslint-disable-next-line ${QUERY}\r\nA =`)}`);
  });

  it("edits, creates and renames files, after which the command finds nothing in them", () => {
    const { stdout } = run(root, `${HERMETIC} check -f json shop/tests shop/api`);
    expect(JSON.parse(stdout).map(({ filePath, messages }) => [path.relative(root, filePath), messages])).toEqual(
      ["api/__init__", "api/test_cart", "tests/__init__", "tests/test_catalog", "tests/test_models"].map((name) => [
        `shop/${name}.py`,
        [],
      ]),
    );
  });
});

it.runIf(hasNeovim)("the ESLint language server in Neovim shows, fixes and silences findings in Python", () => {
  const root = makeProject({ "eslint.config.mjs": configWith() }, "example");
  fs.mkdirSync(path.join(root, "node_modules"));
  fs.symlinkSync(path.join(repository, "node_modules/eslint"), path.join(root, "node_modules/eslint"));
  const seen = inNeovim(
    root,
    documented('vim.lsp.enable("eslint")', "editors"),
    `vim.cmd.edit("shop/forms.py")
    seen.diagnostics = nvim.diagnostics(1)
    for name, title in pairs({ fixed = "^Fix this", silenced = "with a # comment" }) do
      local lines = vim.api.nvim_buf_get_lines(0, 0, -1, true)
      nvim.choose(title)
      nvim.diagnostics(0)
      seen[name] = nvim.text()
      vim.api.nvim_buf_set_lines(0, 0, -1, true, lines)
      nvim.diagnostics(1)
    end`,
  );
  const original = fs.readFileSync(path.join(root, "shop/forms.py"), "utf8");
  expect(seen).toMatchObject({
    diagnostics: [{ source: "eslint", code: QUERY, lnum: 7, col: 41 }],
    fixed: original.replace("category_choices()", "category_choices"),
    silenced: original.replace("    category =", `    # eslint-disable-next-line ${QUERY}\n    category =`),
  });
});
