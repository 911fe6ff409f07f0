/** Version 0.1.0 wrote the fixture's eslint-suppressions.json, and passed with it and with no warning. */
import fs from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { configWith, HERMETIC } from "../support/cli.js";
import { documented } from "../support/docs.js";
import { makeProject, repository, run, writeFiles } from "../support/project.js";

it.each(["eslint9", "eslint"])("the documented step leaves an upgraded project clean under %s", (name) => {
  const eslint = `node ${repository}/node_modules/${name}/bin/eslint.js`;
  const root = makeProject({ "eslint.config.mjs": configWith() }, "upgrade");
  const read = (file: string) => fs.readFileSync(path.join(root, file), "utf8");
  const [prices, app] = [read("shop/prices.py"), read("status/app.py")];

  const unused = expect.stringMatching(/status\/app\.py\n.*warning +Unused eslint-disable directive/);
  expect(run(root, `${HERMETIC} check -f stylish`)).toMatchObject({ status: 0, stdout: unused });
  expect(run(root, `${eslint} .`)).toMatchObject({ status: 2, stdout: unused });

  const step = documented("eslint --prune-suppressions", "upgrading").replace("npx eslint", eslint);
  expect(run(root, step)).toMatchObject({ status: 0, output: "" });
  expect(run(root, `${eslint} --max-warnings 0 .`)).toMatchObject({ status: 0, output: "" });
  expect(run(root, `${HERMETIC} check`)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("no problems"),
    stderr: "",
  });

  const one = { "hermetic/no-import-time-query": { count: 1 } };
  expect(JSON.parse(read("eslint-suppressions.json"))).toEqual({
    "shop/log.py": one,
    "shop/stats.py": one,
    // ESLint neither prunes nor minds the entry of a file that it ignores.
    "shop/static/vendor/widget.js": one,
  });
  expect(read("shop/prices.py")).toBe(prices);
  expect(read("status/app.py").trimEnd()).toBe(app.replace(/ +# eslint.*\n/, ""));

  writeFiles(root, { "shop/stats.py": `${read("shop/stats.py")}LAST = Product.objects.last()\n` });
  expect([run(root, `${eslint} .`).status, run(root, `${HERMETIC} check`).status]).toEqual([1, 1]);
});
