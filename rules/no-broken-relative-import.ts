import { findBrokenRelativeImports } from "../src/checks/no-broken-relative-import/python/findings.js";
import { defineRule } from "../src/eslint/rule.js";

const noParent = '"attempted relative import with no known parent package"';

export default defineRule({
  name: "no-broken-relative-import",
  description: "Disallow relative imports that fail, and Python 2's implicit ones",
  messages: {
    script: {
      problem: `{{actor}} runs this file by its path, so this fails with ${noParent}.`,
      help: "Run it as {{command}}.",
    },
    scriptOutsidePackage: {
      problem: `{{actor}} runs this file by its path, so this fails with ${noParent}.`,
      help: "Use an absolute import, since no package holds both files, and run it as {{command}}.",
    },
    noParentPackage: {
      problem: `{{actor}} loads this file as the top-level module \`{{name}}\`, so this fails with ${noParent}.`,
      help: "Use an absolute import, or load the file as part of a package.",
    },
    beyondTopLevel: {
      problem:
        '{{actor}} loads this file as `{{name}}`, so this fails with "attempted relative import beyond top-level package".',
      help: "Use an absolute import, or load the file from a package that holds both.",
    },
    missingModule: {
      problem: "This fails with \"No module named '{{name}}'\".",
      help: "Correct the name or the number of dots.",
    },
    missingName: {
      problem: "This fails with \"cannot import name '{{name}}' from '{{module}}'\".",
      help: "Correct the name, or define it there.",
    },
    implicit: {
      problem:
        "Python 3 does not look beside this file for `{{name}}`, so this fails with \"No module named '{{name}}'\".",
      help: "Make the import relative: `.{{name}}`.",
    },
    importFrom: "Import from `{{module}}`.",
    makeExplicit: "Make the import relative. The file can then no longer be run by its path.",
  },
  fixable: true,
  python: findBrokenRelativeImports,
});
