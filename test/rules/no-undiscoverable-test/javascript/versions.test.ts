import { describe, expect, it } from "vitest";
import { confirm, each, lostIn, manifest, NODE_TEST } from "./scenario.js";
import { VITEST_5 } from "./vitest-5.js";

describe("Vitest 5", () => {
  it.each(VITEST_5)("$name", ({ command, configs, runs, lost }) => {
    const files = { ...configs, ...each([...runs, ...lost].join(" ")) };
    expect(lostIn({ ...manifest(command, { devDependencies: { vitest: "^5.1.0" } }), ...files })).toEqual(lost);
  });
});

confirm("Vitest 4 looks upwards for a config and lets no project inherit", {
  files: {
    ...manifest("vitest run --root web --watch false", { devDependencies: { vitest: "^4.1.0" } }),
    "vite.config.mjs": `export default { test: { include: ["*.js"], projects: [{ test: { name: "a" } }] } };`,
    ...each("web/a.test.js web/b.js"),
  },
  lost: { "web/b.js": "fileName" },
});

describe("options", () => {
  confirm("Jest's root from the command, with values after its flags", {
    files: {
      ...manifest(
        "jest -c config/jest.json --rootDir app --watchAll false --ci true -i true --snapshotSerializers ./s.js ./s.js",
      ),
      "config/jest.json": `{ "testMatch": ["<rootDir>/*.check.js"] }`,
      "app/s.js": "",
      ...each("app/a.check.js app/b.js"),
    },
    lost: { "app/b.js": "fileName" },
  });

  confirm("Jest's paths are no patterns under --runTestsByPath", {
    files: { ...manifest("jest --runTestsByPath '(app)/[id].test.js'"), ...each("(app)/[id].test.js") },
    lost: {},
  });

  it.each([
    ["^11", ["test/deep/b.js"]],
    ["^12", []],
  ])("takes the word after a flag for its value only before Mocha 12: %s", (mocha, lost) => {
    const files = manifest("mocha --exit true --recursive false test", { devDependencies: { mocha } });
    expect(lostIn({ ...files, ...each("test/a.js test/deep/b.js") })).toEqual(lost);
  });

  confirm("values of Mocha's flags", {
    files: { ...manifest("mocha --exit=true --recursive=false"), ...each("test/a.js test/deep/b.js") },
    lost: { "test/deep/b.js": "notRecursive" },
    moves: { "test/deep/b.js": "test/b.js" },
  });

  confirm("values after Node's options", {
    files: {
      ...manifest("node --test --test-reporter tap --unhandled-rejections strict --diagnostic-dir lib"),
      ...each("src/a.test.js lib/b.spec.js", NODE_TEST),
    },
    lost: { "lib/b.spec.js": "fileName" },
  });

  it("takes the word after an option that it does not know for a path only if it can be one", () => {
    const files = each("src/a.test.js lib/b.test.js", NODE_TEST);
    expect(lostIn({ ...manifest("node --test --test-patience 80"), ...files })).toEqual([]);
    expect(lostIn({ ...manifest("node --test --test-force-exit src"), ...files })).toEqual(["lib/b.test.js"]);
  });
});

it.each([
  ['path.join(__dirname, "e2e/*.flow.js")'],
  ["`${__dirname}/**/*.flow.js`"],
  ['"/e2e/*.flow.js"'],
  ['new RegExp(path.join(__dirname, "e2e/.*flow"))'],
])("Playwright matches %s against the absolute path", (pattern) => {
  const config = `const path = require("node:path");\nmodule.exports = { testMatch: ["*.spec.js", ${pattern}] };`;
  const test = `const { test } = require("@playwright/test");\ntest("works", () => {});`;
  const files = { "playwright.config.js": config, ...each("e2e/a.spec.js e2e/b.flow.js e2e/c.js", test) };
  expect(lostIn({ ...manifest("playwright test"), ...files })).toEqual(["e2e/c.js"]);
});
