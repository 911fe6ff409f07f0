import { graphFormats } from "../report/graph/formats.js";
import { drawGraph } from "../report/graph/image.js";
import { EXIT, parseFlags, type Command } from "./command.js";
import { withProgress } from "./progress-bar.js";

const formatNames = [...graphFormats.keys()].join(", ");

const help = `Usage: hermetic graph [options]

Prints the imports that run while the project's modules load.

Options:
      --cycles       Show only the tangles: groups that all depend on each other
      --packages     Show packages in place of modules
  -f, --format NAME  One of ${formatNames} (default: dot)
      --image FILE   Draw it to an .svg or .png file instead (needs madge and Graphviz)
      --no-config    Ignore any ESLint config
  -h, --help         Show this help
`;

async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags("graph", args, {
    cycles: { type: "boolean", default: false },
    packages: { type: "boolean", default: false },
    format: { type: "string", short: "f", default: "dot" },
    image: { type: "string" },
    "no-config": { type: "boolean", default: false },
  });
  if (positionals[0] !== undefined)
    throw new Error(`Unexpected argument "${positionals[0]}". See "hermetic graph --help".`);
  const format = graphFormats.get(values.format);
  if (!format) throw new Error(`Unknown format "${values.format}". The formats are ${formatNames}.`);

  const [{ workspaceAround }, { importGraph }] = await Promise.all([
    import("./workspace.js"),
    import("../report/graph/imports.js"),
  ]);
  const { workspace } = await workspaceAround(".", process.cwd(), values["no-config"]);
  const graph = await withProgress("Following imports", () => importGraph(workspace, values));
  if (values.image === undefined) {
    process.stdout.write(format(graph));
  } else {
    await drawGraph(graph, values.image, process.cwd());
    process.stdout.write(`Wrote ${values.image}: ${graph.nodes.length} nodes and ${graph.edges.length} edges.\n`);
  }
  return EXIT.clean;
}

export const graph: Command = { summary: "Print or draw the load-time import graph", help, run };
