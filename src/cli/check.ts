import fs from "node:fs";
import path from "node:path";
import { warn, warningsSoFar } from "../eslint/warn.js";
import { printableBlock, printableLines } from "../model/printable.js";
import { NO_CACHE_VARIABLE } from "../project/cache/folder.js";
import { formats } from "../report/formats.js";
import { wantsColor } from "../report/paint.js";
import { BASELINE_FLAGS, BASELINE_HELP, baselineRequestOf } from "./baseline-flags.js";
import { EXIT, parseFlags, withFile, type Command } from "./command.js";
import { filesToAdd, isCommitHook } from "./commit-hook.js";
import { cacheCompiledCode, tuneEngine } from "./engine.js";
import { LastRun, type Outcome } from "./last-run.js";
import { withProgress } from "./progress-bar.js";

const formatNames = [...formats.keys()];
const WIDTH = { usual: 120, least: 40 };

const help = `Usage: hermetic check [paths] [options]

Lints files, folders or globs (default: the current folder) with hermetic's rules.

Options:
  -f, --format NAME       ${formatNames.join(", ")} (default: full)
  -o, --output-file FILE  Write the report to a file
      --fix               Apply the fixes that cannot change what the code means,
                          and add or rename files so that the runner finds their tests
      --unsafe-fixes      With --fix or --diff, add the fixes that may change what the code means
      --diff              Show what --fix would do as a unified diff, and write nothing
      --no-config         Ignore any ESLint config. [tool.hermetic] and hermetic.toml still apply
      --isolated          Ignore those too, and use the recommended preset
      --no-cache          Neither read nor write a cache
  -h, --help              Show this help

${BASELINE_HELP}

Exit code: 0 for no errors, 1 for errors, 2 if the check could not run.
`;

/** A terminal's own width, within reason. */
function widthFor(outputFile: string | undefined): number {
  const columns = outputFile === undefined && process.stdout.isTTY ? process.stdout.columns : 0;
  return columns > 0 ? Math.max(columns, WIDTH.least) : WIDTH.usual;
}

function writeReport(file: string, report: string): void {
  withFile("write the report to", file, () => {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, report);
  });
}

function emit(outputFile: string | undefined, report: string): void {
  // Like ESLint, which ends a report with a line break only when it prints it.
  if (outputFile === undefined) process.stdout.write(report === "" || report.endsWith("\n") ? report : `${report}\n`);
  else writeReport(outputFile, report);
}

function exitCodeFor(results: { errorCount: number }[]): number {
  return results.some(({ errorCount }) => errorCount > 0) ? EXIT.findings : EXIT.clean;
}

/** A run that is repeated from the cache shows only what is in its outcome. */
function finish({ report, warnings, exitCode }: Outcome, outputFile: string | undefined, cwd: string): number {
  for (const warning of warnings) warn(warning);
  emit(outputFile, report);
  const advice = isCommitHook() ? filesToAdd(cwd) : [];
  process.stderr.write(printableLines(advice));
  return advice.length > 0 ? EXIT.findings : exitCode;
}

async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags("check", args, {
    format: { type: "string", short: "f", default: "full" },
    "output-file": { type: "string", short: "o" },
    fix: { type: "boolean", default: false },
    "unsafe-fixes": { type: "boolean", default: false },
    diff: { type: "boolean", default: false },
    "no-config": { type: "boolean", default: false },
    isolated: { type: "boolean", default: false },
    "no-cache": { type: "boolean" },
    ...BASELINE_FLAGS,
  });
  const format = formats.get(values.format);
  if (!format) throw new Error(`Unknown format "${values.format}". The formats are ${formatNames.join(", ")}.`);
  if (values.diff && !["full", "stylish"].includes(values.format))
    throw new Error("--diff prints a diff, so it takes no --format.");
  const baseline = baselineRequestOf(values);

  if (values.isolated) (await import("../project/configuration/lookup.js")).ignoreConfigFiles();
  if (values["no-cache"]) process.env[NO_CACHE_VARIABLE] = "1";

  const cwd = process.cwd();
  const paths = positionals.length > 0 ? positionals : ["."];
  const outputFile = values["output-file"];
  const ignoreConfig = values["no-config"] || values.isolated;
  const lastRun = values.fix || values.diff || baseline.change ? undefined : LastRun.of(args, paths, cwd, ignoreConfig);
  const recalled = lastRun?.recall();
  if (recalled) return finish(recalled, outputFile, cwd);
  lastRun?.watch();

  cacheCompiledCode();
  tuneEngine();
  // Loaded late, so that help and mistakes in flags need not wait for ESLint and the parser.
  const { findTargets, lintTargets } = await import("./lint.js");
  const { recognisedAround } = await import("./recognised.js");
  if (!values.fix && !values.diff) (await import("../project/open.js")).assumeStillDisk();
  const targets = await withProgress("Finding files", () =>
    findTargets(paths, { cwd, ignoreConfig, mayBeEmpty: isCommitHook(), suppressionsFile: baseline.location }),
  );
  const fixOptions = { cwd, allowsUnsafe: values["unsafe-fixes"] };

  if (values.diff) {
    const { diffFixes } = await import("./fix/index.js");
    const results = await lintTargets(targets);
    const diff = await diffFixes(targets, fixOptions);
    // `git apply` needs every byte as it is.
    const isShown = outputFile === undefined && process.stdout.isTTY;
    emit(outputFile, isShown ? printableBlock(diff.replaceAll("\r\n", "\n")) : diff);
    return exitCodeFor(results);
  }
  const { targets: fixed, cured } = values.fix
    ? await (await import("./fix/index.js")).applyFixes(targets, fixOptions)
    : { targets, cured: 0 };
  if (baseline.change) {
    const { changeBaseline } = await import("./baseline.js");
    process.stderr.write(printableLines(await changeBaseline(baseline.change, fixed, await lintTargets(fixed))));
  }
  const [{ asOneRun }, { fixesOnOffer }] = [await import("../project/open.js"), await import("./fix/offers.js")];
  // A fix that is still on offer after it was asked for has been refused.
  const wasAskedFor = { safe: values.fix, unsafe: values.fix && fixOptions.allowsUnsafe };
  const outcome = await asOneRun(async () => {
    const results = await lintTargets(fixed);
    const report = await format(results, {
      cwd,
      color: outputFile === undefined && wantsColor(),
      width: widthFor(outputFile),
      fixes: new Map([...fixesOnOffer(results, fixed)].filter(([, safety]) => !wasAskedFor[safety])),
      fixed: cured,
      recognised: () => recognisedAround(fixed),
    });
    return { report, warnings: warningsSoFar(), exitCode: exitCodeFor(results) };
  });
  lastRun?.record(outcome);
  return finish(outcome, outputFile, cwd);
}

export const check: Command = { summary: "Lint a project with hermetic's rules", help, run };
