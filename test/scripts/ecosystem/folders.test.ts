import fs from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { makeProject, writeFiles } from "../../support/project.js";
import { ecosystem, queries } from "./support.js";

it("shows what is new and what is gone, but not what only moved", () => {
  const root = makeProject({ "shop/moved.py": queries("count"), "shop/mended.py": queries("first") });
  const first = ecosystem(root, "shop");
  expect(first.status, first.output).toBe(0);
  expect(first.stdout).toContain("first run\n  2 hermetic/no-import-time-query (error)\n");

  writeFiles(root, {
    "shop/moved.py": `import os\n${queries("count")}VALUE = User.objects.count()\n`,
    "shop/mended.py": "",
  });
  const second = ecosystem(root, "shop").stdout;
  expect(second).toContain("1 new, 1 gone");
  expect(second.match(/^ {2}[+-] \S+/gm)).toEqual(["  - mended.py:2", "  + moved.py:4"]);
  expect(fs.readdirSync(path.join(root, "shop"))).toEqual(["mended.py", "moved.py"]);
});

it("goes on after a checkout that cannot be checked, and keeps what it knew of it", () => {
  const root = makeProject({ "shop/a.py": queries("count") });
  const partly = ecosystem(root, "gone shop");
  expect(partly).toMatchObject({ status: 2, stderr: "Cannot check gone: it is not a folder\n" });
  expect(partly.stdout).toContain("first run");

  const stored = path.join(root, "store", fs.readdirSync(path.join(root, "store"))[0]);
  const before = fs.readFileSync(stored, "utf8");
  fs.rmSync(path.join(root, "shop/a.py"));
  expect(ecosystem(root, "shop")).toMatchObject({ status: 2, stderr: expect.stringContaining("no Python") });
  expect(fs.readFileSync(stored, "utf8")).toBe(before);

  fs.writeFileSync(stored, "{");
  expect(ecosystem(root, "shop")).toMatchObject({ status: 2, stderr: expect.stringContaining(`${stored} is damaged`) });
  expect(ecosystem(root, "")).toMatchObject({ status: 2, stderr: expect.stringContaining("Usage") });
});
