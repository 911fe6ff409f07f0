import { printable } from "../model/printable.js";
import { formatSections } from "../report/explain/text.js";
import { EXIT, parseFlags, type Command } from "./command.js";
import { withProgress } from "./progress-bar.js";

const help = `Usage: hermetic explain [file] [options]

Shows where each setting and each rule's severity came from, and what was inferred about
the project from which files: import roots, test runners and database libraries. For a
file, also shows which runner collects it and what in it could not be worked out. Lists
what only the strict preset would report.

Options:
      --no-config  Ignore any ESLint config
  -h, --help       Show this help
`;

async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags("explain", args, { "no-config": { type: "boolean", default: false } });
  const [given = ".", extra] = positionals;
  if (extra !== undefined) throw new Error(`Unexpected argument "${extra}". See "hermetic explain --help".`);

  const [{ workspaceAround }, { explanationOf }, { unwitnessedSections }, { configSections }] = await Promise.all([
    import("./workspace.js"),
    import("../report/explain/explanation.js"),
    import("./unwitnessed.js"),
    import("./explain-config.js"),
  ]);
  const { workspace, file, sample } = await workspaceAround(given, process.cwd(), values["no-config"]);
  const sections = await withProgress("Analysing", () => [
    ...configSections(workspace, sample, file === undefined),
    ...explanationOf(workspace, file),
    ...unwitnessedSections(workspace, file),
  ]);
  process.stdout.write(`Workspace root: ${printable(workspace.root)}\n${formatSections(sections)}`);
  return EXIT.clean;
}

export const explain: Command = { summary: "Show what was inferred about the project or a file", help, run };
