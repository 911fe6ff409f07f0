import { CHECK, eslintWith, FIRST_RUN, IMPORT_PLUGIN, type Checkout } from "./checkout.js";
import { pythonPeer, writeConfig } from "./peers.js";
import { printRatio, time } from "./timing.js";

/** It does not load the plugin, whose start-up is part of what is compared. */
const PARSES_NOTHING = `
const place = { line: 1, column: 1 };
const ast = { type: "File", loc: { start: place, end: place }, range: [0, 0] };
const none = {
  fileType: "text", lineStart: 1, columnStart: 1, nodeTypeKey: "type", visitorKeys: { File: [] },
  validateLanguageOptions() {},
  parse: () => ({ ok: true, ast }),
  createSourceCode: ({ body }) => ({ ast, text: body, getLoc: () => ast.loc, getRange: () => ast.range, traverse: () => [] }),
};
export default [{ files: ["**/*.py"], plugins: { x: { languages: { none } } }, language: "x/none" }];`;

function importContract(packages: string[]): string {
  const list = packages.map((name) => `\n  ${name}`).join("");
  return `[importlinter]\nroot_packages =${list}\n[importlinter:contract:1]\nname = cycles\ntype = acyclic_siblings\nancestors =${list}\n`;
}

export function comparePython(checkout: Checkout): void {
  const { root, folders, sources } = checkout;
  const ours = eslintWith(checkout, `${IMPORT_PLUGIN} export default hermetic.configs.python;`);
  const warm = time(root, "eslint on the .py files, no change", ours, { runs: 5 });
  const floor = time(root, "eslint with a language that parses nothing", eslintWith(checkout, PARSES_NOTHING), {
    runs: 5,
  });

  const packages = folders.filter((folder) => sources.includes(`${folder}/__init__.py`));
  const rules = ["--rcfile=/dev/null", "--disable=all", "--enable=cyclic-import", "--exit-zero"];
  const pylint = [pythonPeer("pylint"), ...rules, ...(packages.length > 0 ? packages : ["--recursive=y", "."])];
  const cold = time(root, "hermetic check on the packages, a first run", [...CHECK, ...packages], {
    ...FIRST_RUN,
    runs: 3,
  });
  const peer = time(root, "pylint, only cyclic-import", pylint);
  time(root, "ruff, default rules", [pythonPeer("ruff"), "check", "--isolated", "--no-cache", "."]);
  if (packages.length > 0) {
    const config = writeConfig("imports.ini", importContract(packages));
    time(root, "import-linter, acyclic siblings", [pythonPeer("lint-imports"), "--no-cache", "--config", config]);
  }
  printRatio("pylint / a first run on the packages", peer.seconds / cold.seconds);
  printRatio("eslint with no change / eslint that parses nothing", warm.seconds / floor.seconds);
}
