import fs from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { documented } from "../support/docs.js";
import { ESLINT_VERSIONS, installedProject, runInstalled } from "../support/installed.js";
import { writeFiles } from "../support/project.js";

const IMPORT = "from shop.models import Product\n";
const QUERY = "COUNT = Product.objects.count()\n";

it.each(ESLINT_VERSIONS)("lets a legacy project block only new errors with ESLint %i", (major) => {
  const root = installedProject(major, { "shop/old.py": IMPORT + QUERY }, "example");
  const suppressed = () => JSON.parse(fs.readFileSync(path.join(root, "eslint-suppressions.json"), "utf8"));
  const [, adopt] = /^npx (.*)/.exec(documented("--suppress-all"));
  expect(runInstalled(root, adopt).status).toBe(0);
  expect(suppressed()["shop/old.py"]).toEqual({ "hermetic/no-import-time-query": { count: 1 } });

  writeFiles(root, { "shop/old.py": `${IMPORT}\n\n${QUERY}`, "shop/new.py": IMPORT + QUERY });
  const { status, stdout } = runInstalled(root, "eslint -f node_modules/eslint-plugin-hermetic/sarif.js .");
  expect(status).toBe(1);
  const errors = JSON.parse(stdout).runs[0].results.filter(({ level }) => level === "error");
  expect(errors.map(({ locations }) => locations[0].physicalLocation.artifactLocation.uri)).toEqual(["shop/new.py"]);

  writeFiles(root, { "shop/old.py": IMPORT, "shop/new.py": IMPORT });
  expect(runInstalled(root, "eslint .")).toMatchObject({ status: 2, stderr: expect.stringContaining("--prune") });
  expect(runInstalled(root, "eslint --prune-suppressions .").status).toBe(0);
  expect(suppressed()).not.toHaveProperty(["shop/old.py"]);
  expect(suppressed()).toHaveProperty(["csv.py"]);
});
