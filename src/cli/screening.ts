/** ESLint's parsers cost several times what the analysis does, so it gets only the files with something to say. */
import type { Linter } from "eslint";
import { rules } from "../../rules/index.js";
import { findingsOf } from "../eslint/rule.js";
import { cachedResult } from "../project/cache/results.js";
import { scriptFacts } from "../project/javascript/facts.js";
import { openFile, readSource } from "../project/open.js";
import { pythonFacts } from "../project/python/facts.js";
import { parseSettings } from "../project/settings.js";

/** A comment that may set one of our rules, or that may be reported as unused. */
const DIRECTIVE = { python: /#\s*eslint/, script: /hermetic\// };

export function tryToRead(filePath: string): string | undefined {
  try {
    return readSource(filePath).replace(/^\uFEFF/, "");
  } catch {
    return undefined;
  }
}

/** `config` is ESLint's own calculation for the file, in which every rule's entry is an array. */
export function needsLinting(filePath: string, config: Linter.Config, cwd: string): boolean {
  const text = tryToRead(filePath);
  const isPython = filePath.endsWith(".py");
  if (text === undefined || DIRECTIVE[isPython ? "python" : "script"].test(text)) return true;
  const { workspace, file } = openFile(filePath, text, parseSettings(config.settings?.hermetic), cwd);
  const isBroken = cachedResult(workspace, `syntax ${file}`, () => {
    const problem = (isPython ? pythonFacts : scriptFacts)(workspace, file).syntaxError;
    // ESLint's own parsers know nothing of our limits, and would only take long over such a file.
    return problem !== undefined && (isPython || !problem.isLimit);
  });
  return (
    isBroken ||
    Object.entries(rules).some(([name, rule]) => {
      const [severity = 0, options] = (config.rules?.[`hermetic/${name}`] ?? []) as [number?, object?];
      return severity > 0 && findingsOf(rule, workspace, file, options).length > 0;
    })
  );
}
