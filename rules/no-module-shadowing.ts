import { findJavaScriptShadowing, findPythonShadowing } from "../src/checks/no-module-shadowing/findings.js";
import { defineRule } from "../src/eslint/rule.js";

export default defineRule({
  name: "no-module-shadowing",
  description: "Disallow files whose names make an import load the wrong module",
  messages: {
    hidesLibrary:
      "This {{kind}} hides `{{name}}` of {{owner}}: {{actor}} puts {{folder}} first on sys.path, so {{victim}} gets this {{kind}} instead. Rename it, or move it into a package.",
    importsItself:
      "This file imports its own name: {{actor}} puts {{folder}} first on sys.path, so the import at {{place}} gets this file, {{lack}}. Rename it.",
    hidesOwnModule:
      "This {{kind}} hides the project's {{other}}: {{actor}} puts {{folder}} first on sys.path, so the import at {{place}} gets this {{kind}}, which has no `{{member}}`. Rename it.",
    lostToStandard:
      "The import at {{place}} wants `{{member}}` of this {{kind}}, but gets `{{name}}` of the standard library: {{reason}}. Rename it, or move it into a package.",
    hiddenByPackage:
      "This file can never be imported: `{{name}}` is the package {{folder}}/ beside it. Move its code into the package, or rename it.",
    hidesFolder:
      "This file hides the folder {{folder}}/ beside it, so the import of `{{member}}` at {{place}} fails. Move this file to {{folder}}/__init__.py, or rename it.",
    sameTestModule:
      "pytest imports both this file and {{other}} as `{{name}}`, and stops with 'import file mismatch'. Rename one, put them in packages with different names, or use --import-mode=importlib.",
    sameHelper:
      "pytest has this file as `{{name}}` by the time of the import at {{place}}, which wants `{{member}}` of {{other}}. Move what is imported to a module with a name of its own, or make the folders packages.",
    sameDoctestModule:
      "With --doctest-modules, pytest imports both this file and {{other}} as `{{name}}`, and stops with 'import file mismatch'. Put them in packages with different names, or use --import-mode=importlib.",
    doctestModuleTaken:
      "With --doctest-modules, pytest imports this file as `{{name}}`, which it has already imported from elsewhere, and stops with 'import file mismatch'. Rename it, or move it into a package.",
    sameTestPackage:
      "pytest imports both this package and {{other}} as `{{name}}`, so the tests of the second cannot be imported. Rename one, add __init__.py to the folders above them, or use --import-mode=importlib.",
    testPackageTaken:
      "pytest imports this package of tests as `{{name}}`, which is also the name of {{rival}}, so collection fails. Add __init__.py to the folder above it, or rename it.",
    hidesPackage:
      "This file hides `{{specifier}}` of the dependency {{name}}: {{setting}} is searched before node_modules, so {{victim}} gets this file instead. Rename or move it, or use an alias with a prefix such as `@/*`.",
    splitsBuiltin:
      "The compiler resolves `{{specifier}}` at {{place}} to this file, through {{setting}}, but Node loads its builtin of that name. Rename the file, or import it by a relative path and the builtin as `node:{{specifier}}`.",
    lostToBuiltin:
      "The import of `{{specifier}}` at {{place}} wants `{{name}}` of this file, but {{tool}} takes Node's builtin of that name before it tries {{setting}}. Rename the file, or import it by a relative path.",
    lostToPackage:
      "The import of `{{specifier}}` at {{place}} wants `{{name}}` of this file, but another dependency installs a package of that name, which {{tool}} finds before it tries {{setting}}. Rename the file, or import it by a relative path.",
    capturedByAlias:
      "The alias `{{name}}` in {{config}} leads here, and also catches the import of `{{specifier}}` at {{place}}, so {{tool}} never finds the package. Rename the alias, or give it a prefix such as `@/`.",
    sameRoute:
      "{{tool}} takes both this file and {{other}} for {{place}}, and can use only one. Merge the two, or delete one.",
    routeRefused:
      "{{tool}} takes both this file and {{other}} for {{place}}, and stops with an error. Merge the two, or delete one.",
    hiddenRoutes:
      "Next.js ignores {{folder}}/ because {{other}}/ exists, so {{place}} is never served. Merge the two folders.",
    mappedOver:
      "The key `{{key}}` of `moduleNameMapper` in {{configFile}} also matches `{{specifier}}` at {{place}}, so Jest loads this file in place of {{meant}}. Anchor the key with ^ and $.",
    mappedToNothing:
      "The key `{{key}}` of `moduleNameMapper` in {{configFile}} also matches `{{specifier}}`, so Jest looks for {{path}} in place of {{meant}}, and fails. Start the key with ^, and end its name with / or $.",
    hiddenConfig: "{{tool}} loads {{other}} and never this file, so {{lost}} no effect. Merge the two into one.",
    hidesConfig: "{{tool}} loads this file and never {{other}}, so {{lost}} no effect. Merge the two into one.",
    severalConfigs: "{{tool}} finds both this file and {{other}}, and refuses to choose. Merge the two into one.",
    hiddenByFile: "An import of `{{specifier}}` loads {{other}}, not this file. Merge the two, or rename one.",
    hiddenByJavaScript:
      "For `{{specifier}}` the compiler checks this file, but Node, Jest and Vite load {{other}}, so changes here have no effect there. Delete it if it is old output, or rename it.",
    hidesDeclarations:
      "The compiler takes {{other}} for this file's output and leaves it out, so its `{{lost}}` has no effect. Rename one.",
    lostFolder:
      "The import of `{{module}}` at {{place}} fails: {{folder}}/ has no __init__.py, so `{{name}}` is the standard library's. Rename the folder.",
    sameFolderButCase:
      "On macOS and Windows, which ignore case, Git puts the files of {{folder}}/ into {{other}}/, so {{failure}} the import at {{place}}. Merge the two folders, or rename one.",
    sameNameButCase:
      "This file's path differs from {{other}} only in case, so a checkout on macOS or Windows holds just one of them. Delete or rename one.",
    sameImportButCase:
      "On macOS and Windows, which ignore case, an import of `{{specifier}}` loads {{other}}, not this file. Rename one.",
  },
  python: findPythonShadowing,
  javascript: findJavaScriptShadowing,
});
