import { confirm, makefile, testCase } from "./scenario.js";

const templates = [
  "templates/test_app.py",
  "tests/#template/test_model.py",
  "tests/TEMPLATE_test.py",
  "tests/_skeleton/test_model.py",
  "tests/_test_template.py",
  "tests/boilerplate_test.py",
  "tests/template.py",
  "tests/templates/app/test_app.py",
];
const lost = {
  "tests/template_tags.py": ["fileName"],
  "tests/template_test.py": ["fileName"],
  "tests/templates/test_render.py": ["missingInit"],
};

confirm("templates to copy are no lost tests, but the tests of templates are", {
  files: {
    Makefile: makefile("python -m unittest"),
    "tests/__init__.py": "",
    ...Object.fromEntries(["tests/test_a.py", ...templates, ...Object.keys(lost)].map((file) => [file, testCase()])),
  },
  command: "make",
  lost,
  deliberate: templates,
});
