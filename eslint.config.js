import fs from "node:fs";
import { URL } from "node:url";
import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";

// Each layer may import only the layers before it.
const LAYERS = "model syntax project libraries runners evaluator loading checks eslint report cli".split(" ");
const CHECKS = fs.readdirSync(new URL("src/checks", import.meta.url));

const foldersAbove = (names, message) => ({ regex: `^(\\.\\./)+(${names.join("|")})/`, message });
const layersAfter = (layer) => foldersAbove(LAYERS.slice(LAYERS.indexOf(layer) + 1), "Imports run one way.");
const otherChecks = (check) =>
  foldersAbove(
    CHECKS.filter((other) => other !== check && other !== "shared"),
    "No check imports another. Move what they share to checks/shared, or to loading.",
  );
const restrict = (folder, ...patterns) => ({
  files: [`src/${folder}/**`],
  rules: { "no-restricted-imports": ["error", { patterns }] },
});

const oneWayImports = [
  ...LAYERS.slice(0, -1).map((layer) => restrict(layer, layersAfter(layer))),
  ...CHECKS.map((check) => restrict(`checks/${check}`, layersAfter("checks"), otherChecks(check))),
];

export default defineConfig(
  globalIgnores(["dist", "fixtures", ".venv", ".bench"]),
  js.configs.recommended,
  tseslint.configs.strict,
  {
    files: ["src/**/*.ts", "rules/**/*.ts", "scripts/**/*.ts"],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "no-restricted-syntax": [
        "error",
        {
          selector:
            "CallExpression[callee.name=remember] > CallExpression.arguments[callee.property.name=get][callee.object.name=workspace]",
          message: "A table that others fill is not told of edits. Use workspace.getFor.",
        },
      ],
    },
  },
  oneWayImports,
);
