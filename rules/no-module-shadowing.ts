import { findJavaScriptShadowing, findPythonShadowing } from "../src/checks/no-module-shadowing/findings.js";
import { defineRule } from "../src/eslint/rule.js";

export default defineRule({
  name: "no-module-shadowing",
  description: "Disallow files whose names make an import load the wrong module",
  messages: {
    hidesLibrary: {
      problem:
        "This {{kind}} hides `{{name}}` of {{owner}}: {{actor}} puts {{folder}} first on sys.path, so {{victim}} gets this {{kind}} instead.",
      help: "Rename it, or move it into a package.",
    },
    importsItself: {
      problem:
        "This file imports its own name: {{actor}} puts {{folder}} first on sys.path, so the import at {{place}} gets this file, {{lack}}.",
      help: "Rename it.",
    },
    hidesOwnModule: {
      problem:
        "This {{kind}} hides the project's {{other}}: {{actor}} puts {{folder}} first on sys.path, so the import at {{place}} gets this {{kind}}, which has no `{{member}}`.",
      help: "Rename it.",
    },
    lostToStandard: {
      problem:
        "The import at {{place}} wants `{{member}}` of this {{kind}}, but gets `{{name}}` of the standard library: {{reason}}.",
      help: "Rename it, or move it into a package.",
    },
    hiddenByPackage: {
      problem: "This file can never be imported: `{{name}}` is the package {{folder}}/ beside it.",
      help: "Move its code into the package, or rename it.",
    },
    hidesFolder: {
      problem: "This file hides the folder {{folder}}/ beside it, so the import of `{{member}}` at {{place}} fails.",
      help: "Move this file to {{folder}}/__init__.py, or rename it.",
    },
    sameTestModule: {
      problem: "pytest imports both this file and {{other}} as `{{name}}`, and stops with 'import file mismatch'.",
      help: "Rename one, put them in packages with different names, or use --import-mode=importlib.",
    },
    sameHelper: {
      problem:
        "pytest has this file as `{{name}}` by the time of the import at {{place}}, which wants `{{member}}` of {{other}}.",
      help: "Move what is imported to a module with a name of its own, or make the folders packages.",
    },
    sameDoctestModule: {
      problem:
        "With --doctest-modules, pytest imports both this file and {{other}} as `{{name}}`, and stops with 'import file mismatch'.",
      help: "Put them in packages with different names, or use --import-mode=importlib.",
    },
    doctestModuleTaken: {
      problem:
        "With --doctest-modules, pytest imports this file as `{{name}}`, which it has already imported from elsewhere, and stops with 'import file mismatch'.",
      help: "Rename it, or move it into a package.",
    },
    sameTestPackage: {
      problem:
        "pytest imports both this package and {{other}} as `{{name}}`, so the tests of the second cannot be imported.",
      help: "Rename one, add __init__.py to the folders above them, or use --import-mode=importlib.",
    },
    testPackageTaken: {
      problem:
        "pytest imports this package of tests as `{{name}}`, which is also the name of {{rival}}, so collection fails.",
      help: "Add __init__.py to the folder above it, or rename it.",
    },
    hidesPackage: {
      problem:
        "This file hides `{{specifier}}` of the dependency {{name}}: {{setting}} is searched before node_modules, so {{victim}} gets this file instead.",
      help: "Rename or move it, or use an alias with a prefix such as `@/*`.",
    },
    splitsBuiltin: {
      problem:
        "The compiler resolves `{{specifier}}` at {{place}} to this file, through {{setting}}, but Node loads its builtin of that name.",
      help: "Rename the file, or import it by a relative path and the builtin as `node:{{specifier}}`.",
    },
    lostToBuiltin: {
      problem:
        "The import of `{{specifier}}` at {{place}} wants `{{name}}` of this file, but {{tool}} takes Node's builtin of that name before it tries {{setting}}.",
      help: "Rename the file, or import it by a relative path.",
    },
    lostToPackage: {
      problem:
        "The import of `{{specifier}}` at {{place}} wants `{{name}}` of this file, but another dependency installs a package of that name, which {{tool}} finds before it tries {{setting}}.",
      help: "Rename the file, or import it by a relative path.",
    },
    capturedByAlias: {
      problem:
        "The alias `{{name}}` in {{config}} leads here, and also catches the import of `{{specifier}}` at {{place}}, so {{tool}} never finds the package.",
      help: "Rename the alias, or give it a prefix such as `@/`.",
    },
    sameRoute: {
      problem: "{{tool}} takes both this file and {{other}} for {{place}}, and can use only one.",
      help: "Merge the two, or delete one.",
    },
    routeRefused: {
      problem: "{{tool}} takes both this file and {{other}} for {{place}}, and stops with an error.",
      help: "Merge the two, or delete one.",
    },
    hiddenRoutes: {
      problem: "Next.js ignores {{folder}}/ because {{other}}/ exists, so {{place}} is never served.",
      help: "Merge the two folders.",
    },
    mappedOver: {
      problem:
        "The key `{{key}}` of `moduleNameMapper` in {{configFile}} also matches `{{specifier}}` at {{place}}, so Jest loads this file in place of {{meant}}.",
      help: "Anchor the key with ^ and $.",
    },
    mappedToNothing: {
      problem:
        "The key `{{key}}` of `moduleNameMapper` in {{configFile}} also matches `{{specifier}}`, so Jest looks for {{path}} in place of {{meant}}, and fails.",
      help: "Start the key with ^, and end its name with / or $.",
    },
    hiddenConfig: {
      problem: "{{tool}} loads {{other}} and never this file, so {{lost}} no effect.",
      help: "Merge the two into one.",
    },
    hidesConfig: {
      problem: "{{tool}} loads this file and never {{other}}, so {{lost}} no effect.",
      help: "Merge the two into one.",
    },
    severalConfigs: {
      problem: "{{tool}} finds both this file and {{other}}, and refuses to choose.",
      help: "Merge the two into one.",
    },
    hiddenByFile: {
      problem: "An import of `{{specifier}}` loads {{other}}, not this file.",
      help: "Merge the two, or rename one.",
    },
    hiddenByJavaScript: {
      problem:
        "For `{{specifier}}` the compiler checks this file, but Node, Jest and Vite load {{other}}, so changes here have no effect there.",
      help: "Delete it if it is old output, or rename it.",
    },
    hidesDeclarations: {
      problem:
        "The compiler takes {{other}} for this file's output and leaves it out, so its `{{lost}}` has no effect.",
      help: "Rename one.",
    },
    lostFolder: {
      problem:
        "The import of `{{module}}` at {{place}} fails: {{folder}}/ has no __init__.py, so `{{name}}` is the standard library's.",
      help: "Rename the folder.",
    },
    sameFolderButCase: {
      problem:
        "On macOS and Windows, which ignore case, Git puts the files of {{folder}}/ into {{other}}/, so {{failure}} the import at {{place}}.",
      help: "Merge the two folders, or rename one.",
    },
    sameNameButCase: {
      problem:
        "This file's path differs from {{other}} only in case, so a checkout on macOS or Windows holds just one of them.",
      help: "Delete or rename one.",
    },
    sameImportButCase: {
      problem: "On macOS and Windows, which ignore case, an import of `{{specifier}}` loads {{other}}, not this file.",
      help: "Rename one.",
    },
  },
  python: findPythonShadowing,
  javascript: findJavaScriptShadowing,
});
