import { eslintWith, FIRST_RUN, IMPORT_PLUGIN, importOf, type Checkout } from "./checkout.js";
import { nodePeer, own, writeConfig } from "./peers.js";
import { printRatio, time, type Timing } from "./timing.js";

export function compareTypeScript(checkout: Checkout, cold: Timing, warm: Timing): void {
  const { root, files, folders, glob } = checkout;
  const tsconfig = files.includes("tsconfig.json") ? ["--ts-config", "tsconfig.json"] : [];
  const madge = [own("node_modules/.bin/madge"), "--circular", "--extensions", "ts,tsx", ...tsconfig, ...folders];
  const peer = time(root, "madge --circular", madge);
  const rules = ["-c", writeConfig("oxlint.json", "{}"), "--import-plugin", "-A", "all", "-D", "import/no-cycle"];
  const oxlint = time(root, "oxlint, only import/no-cycle", [nodePeer("oxlint"), ...rules, ...folders], { runs: 5 });

  const parsing = `${importOf("parser", "node_modules/@typescript-eslint/parser/dist/index.js")}
    const parsing = { files: ["${glob}"], languageOptions: { parser } };`;
  const floor = time(root, "eslint, parsing only", eslintWith(checkout, `${parsing} export default [parsing];`));
  const withOurs = eslintWith(checkout, `${IMPORT_PLUGIN} export default hermetic.configs.typescript;`);
  const ours = time(root, "eslint with hermetic, a first run", withOurs, FIRST_RUN);
  const importX = `${parsing}
    import x from "eslint-plugin-import-x";
    import { createTypeScriptImportResolver as resolver } from "eslint-import-resolver-typescript";
    const settings = { ...x.flatConfigs.typescript.settings, "import-x/resolver-next": [resolver()] };
    export default [parsing, { plugins: { "import-x": x }, settings, rules: { "import-x/no-cycle": "error" } }];`;
  const theirs = time(root, "eslint with import-x/no-cycle", eslintWith(checkout, importX));

  printRatio("madge / a first run", peer.seconds / cold.seconds);
  printRatio("no change / oxlint", warm.seconds / oxlint.seconds);
  printRatio("added to eslint: hermetic / import-x", (ours.seconds - floor.seconds) / (theirs.seconds - floor.seconds));
  printRatio("peak memory: eslint with hermetic / parsing only", ours.megabytes / floor.megabytes);
}
