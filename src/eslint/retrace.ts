/** Under `--concurrency` and `--cache` no rule may have run in the formatter's process, so the traces are not there. */
import { parseArgs } from "node:util";
import { ESLint, type Linter } from "eslint";
import hermetic from "../index.js";
import { wasLinted } from "./traces.js";

const ESLINT_COMMAND = /(^|[\\/])eslint(\.js)?$/;

/** A formatter is told nothing about the config, but ESLint's command line says where it came from. */
function optionsOfCommand(): ESLint.Options {
  if (!ESLINT_COMMAND.test(process.argv[1] ?? "")) return {};
  const { values } = parseArgs({
    strict: false,
    options: { config: { type: "string", short: "c" }, flag: { type: "string", multiple: true } },
  });
  return {
    overrideConfigFile: typeof values.config === "string" ? values.config : values["no-config-lookup"] ? true : null,
    allowInlineConfig: !values["no-inline-config"],
    flags: values.flag?.flatMap((flags) => String(flags).split(",")) ?? [],
  };
}

function ourRulesIn({ messages }: ESLint.LintResult): string[] {
  return messages.flatMap(({ ruleId }) => (ruleId?.startsWith("hermetic/") ? [ruleId] : []));
}

async function hasPlugin(eslint: ESLint, filePath: string): Promise<boolean> {
  if ((await eslint.findConfigFile(filePath)) === undefined) return false;
  const config = (await eslint.calculateConfigForFile(filePath)) as Linter.Config | undefined;
  return config?.plugins?.hermetic !== undefined;
}

/** Lints the files with our findings once more, unless this process has, so that `traceOf` knows them. */
export async function retrace(results: ESLint.LintResult[], cwd: string): Promise<void> {
  const untraced = results.filter((result) => ourRulesIn(result).length > 0 && !wasLinted(result.filePath));
  if (untraced.length === 0) return;

  const reported = new Set(untraced.flatMap(ourRulesIn));
  // `--rule` may have turned them on. A severity alone keeps the options that the config gives.
  const turnedOn: Linter.Config = { rules: Object.fromEntries([...reported].map((ruleId) => [ruleId, "error"])) };
  const options: ESLint.Options = {
    ...optionsOfCommand(),
    cwd,
    ignore: false,
    ruleFilter: ({ ruleId }) => reported.has(ruleId),
  };
  const finder = new ESLint(options);
  const configured = new ESLint({ ...options, overrideConfig: turnedOn });
  // A program that calls ESLint may have passed a config that is in no file.
  const recommended = new ESLint({
    ...options,
    overrideConfigFile: true,
    overrideConfig: [...hermetic.configs.recommended, turnedOn],
  });

  for (const { filePath, output, source } of untraced) {
    const eslint = (await hasPlugin(finder, filePath)) ? configured : recommended;
    const text = output ?? source;
    if (text !== undefined) await eslint.lintText(text, { filePath });
  }
}
