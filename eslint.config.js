import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";

// Each layer may import only the layers before it.
const layers = [
  ["model"],
  ["python", "typescript"],
  ["project"],
  ["databases", "libraries", "runners"],
  ["analysis"],
  ["eslint"],
  ["report"],
  ["cli"],
];

const oneWayImports = layers.slice(0, -1).flatMap((folders, index) =>
  folders.map((folder) => ({
    files: [`src/${folder}/**`],
    rules: {
      "no-restricted-imports": [
        "error",
        {
          patterns: [
            {
              regex: `^(\\.\\./)+(${layers
                .slice(index + 1)
                .flat()
                .join("|")})/`,
              message: "Imports run one way.",
            },
          ],
        },
      ],
    },
  })),
);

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
