import { findPythonShadowing } from "../src/analysis/shadowing/index.js";
import { defineRule } from "../src/eslint/rule.js";

export default defineRule({
  description: "Disallow files whose names make an import load the wrong module",
  messages: {
    hidesLibrary:
      "This {{kind}} hides `{{name}}` of {{owner}}: {{actor}} puts {{folder}} first on sys.path, so {{victim}} gets this {{kind}} instead. Rename it, or move it into a package.",
    hiddenByPackage:
      "This file can never be imported: `{{name}}` is the package {{folder}}/ beside it. Move its code into the package, or rename it.",
    hidesFolder:
      "This file hides the folder {{folder}}/ beside it, so the import of `{{member}}` at {{place}} fails. Move this file to {{folder}}/__init__.py, or rename it.",
    sameTestModule:
      "pytest imports both this file and {{other}} as `{{name}}`, and stops with 'import file mismatch'. Rename one, put them in packages with different names, or use --import-mode=importlib.",
    sameTestPackage:
      "pytest imports both this package and {{other}} as `{{name}}`, so the tests of the second cannot be imported. Rename one, add __init__.py to the folders above them, or use --import-mode=importlib.",
    testPackageTaken:
      "pytest imports this package of tests as `{{name}}`, which is also the name of {{rival}}, so collection fails. Add __init__.py to the folder above it, or rename it.",
  },
  python: findPythonShadowing,
});
