import { printable } from "../model/printable.js";
import { formatSections } from "../report/explain/text.js";
import { EXIT, parseFlags, type Command } from "./command.js";

const help = `Usage: hermetic explain [file] [options]

Shows what was inferred about the project, and from which files: import roots, test
runners and database libraries. For a file, also shows which runner collects it and
what in it could not be worked out. Lists what only the strict config would report.

Options:
      --no-config  Ignore the settings in the ESLint config
  -h, --help       Show this help
`;

async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags("explain", args, { "no-config": { type: "boolean", default: false } });
  const [given = ".", extra] = positionals;
  if (extra !== undefined) throw new Error(`Unexpected argument "${extra}". See "hermetic explain --help".`);

  const [{ workspaceAround }, { explanationOf }, { unwitnessedSections }] = await Promise.all([
    import("./workspace.js"),
    import("../report/explain/explanation.js"),
    import("./unwitnessed.js"),
  ]);
  const { workspace, file } = await workspaceAround(given, process.cwd(), values["no-config"]);
  const sections = [...explanationOf(workspace, file), ...unwitnessedSections(workspace, file)];
  process.stdout.write(`Workspace root: ${printable(workspace.root)}\n${formatSections(sections)}`);
  return EXIT.clean;
}

export const explain: Command = { summary: "Show what was inferred about the project or a file", help, run };
