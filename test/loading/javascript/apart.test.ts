import { expect, it } from "vitest";
import { isApartFromCycles } from "../../../src/loading/javascript/replay/apart.js";
import { makeProject, workspaceAt } from "../../support/project.js";

it("sets a script in a Python package apart only if no cycle can touch it", () => {
  const apart = {
    "shop/static/alone.js": "document.title = 'Shop';\n",
    "shop/static/story.js": "import '../../client/plain.js';\n",
    "shop/static/typed.ts": "import type { A } from '../../client/a.js';\nexport let a: A;\n",
  };
  const involved = {
    "shop/static/helper.js": "export const extend = (Base) => class extends Base {};\n",
    "shop/static/entry.js": "import '../../client/a.js';\n",
    "shop/static/computed.js": "require(__dirname + name);\n",
    "shop/static/exported.js": "module.exports = (app) => app.models.User;\n",
    "shop/static/crossing.js": "import '../../widgets/index.js';\n",
    "client/a.js": "import './b.js';\nimport '../shop/static/helper.js';\n",
    "client/b.js": "import './a.js';\n",
    "client/plain.js": "export const plain = 1;\n",
    "widgets/index.js": "export const widget = 1;\n",
  };
  const manifests = { "package.json": '{ "name": "shop" }', "widgets/package.json": '{ "name": "widgets" }' };
  const workspace = workspaceAt(makeProject({ ...apart, ...involved, ...manifests, "shop/__init__.py": "" }));
  const found = Object.keys({ ...apart, ...involved }).filter((file) => isApartFromCycles(workspace, file));
  expect(found).toEqual(Object.keys(apart));
});
