import { confirm, each, manifest } from "./scenario.js";

const templates = `
  tests/models/#template/template.model.validation.js tests/_skeleton/a.test.js tests/.boilerplate/a.test.js
  tests/model-boilerplate/a.test.js tests/test-template/a.test.js tests/templates/app/a.test.js templates/a.test.js
  skeleton/a.test.js tests/_template.test.js tests/#template.js tests/TEMPLATE.spec.js tests/cart.test.skeleton.js
  tests/template.model.js tests/boilerplate.spec.js tests/skeleton/model.js tests/00-template/model.js
  tests/@template/model.js`;
const tests = `
  tests/template.test.js tests/card.skeleton.test.js tests/templates/render.test.js tests/template-tags.js
  src/Skeleton/Skeleton.test.js tests/skeleton/card.test.js tests/[template]/page.test.js`;

confirm("templates to copy are no lost tests, but the tests of templates are", {
  files: {
    ...manifest("mocha"),
    ".mocharc.json": JSON.stringify({ spec: ["tests/unit/*.js"] }),
    ...each(`tests/unit/a.js ${templates} ${tests}`),
  },
  lost: each(tests, "outside"),
  deliberate: Object.keys(each(templates)),
  moves: Object.fromEntries(Object.keys(each(tests)).map((file, index) => [file, `tests/unit/${index}.js`])),
});

confirm("a copy that was put aside is no lost test while its original exists", {
  files: {
    ...manifest("mocha 'tests/*.test.js'"),
    ...each(
      "tests/cart.test.js tests/cart.test.backup.js tests_old/cart.test.js tests/cart-copy.js tests/db-backup.js",
    ),
  },
  lost: each("tests/cart-copy.js tests/db-backup.js", "fileName"),
  deliberate: ["tests/cart.test.backup.js", "tests_old/cart.test.js"],
});

confirm("a unit test outside `rootDir` is not handed to the end-to-end run", {
  files: {
    ...manifest({ test: "jest", "test:e2e": "jest --config test/jest-e2e.json" }, { jest: { rootDir: "src" } }),
    "test/jest-e2e.json": JSON.stringify({ testRegex: ".e2e-spec.js$" }),
    ...each("src/fee.spec.js test/app.e2e-spec.js test/cart.spec.js"),
  },
  lost: { "test/cart.spec.js": "outside" },
  moves: { "test/cart.spec.js": "src/cart.spec.js" },
  says: ["Jest looks only in `rootDir` in package.json (`src`)."],
});
