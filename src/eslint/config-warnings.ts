import path from "node:path";
import type { BrokenConfigFile } from "../project/config-files.js";

const warned = new Set<string>();

/** ESLint has no place for a message about a file that it does not lint, so this goes to standard error, once. */
export function warnOfBrokenConfigs(root: string, broken: readonly BrokenConfigFile[]): void {
  for (const { file, cause } of broken) {
    const warning = `hermetic: cannot read ${path.join(root, file)}: ${cause}\n`;
    if (!warned.has(warning)) process.stderr.write(warning);
    warned.add(warning);
  }
}
