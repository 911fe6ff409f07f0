/** The bundled command and ESLint, run from this checkout with nothing installed in the project. */
import path from "node:path";
import { pathToFileURL } from "node:url";
import { repository } from "./project.js";

export const HERMETIC = `node ${path.join(repository, "dist/src/cli/main.js")}`;
export const ESLINT = `node ${path.join(repository, "node_modules/eslint/bin/eslint.js")}`;

/** `recommended`, and then the given blocks from line 4 on. */
export function configWith(blocks = "") {
  const plugin = pathToFileURL(path.join(repository, "dist/src/index.js"));
  return `import hermetic from "${plugin}";\nexport default [\n  ...hermetic.configs.recommended,\n${blocks}\n];\n`;
}
