import { createRequire } from "node:module";
import path from "node:path";
import { isPythonInstall } from "../../eslint/manifest.js";
import { dotText } from "./formats.js";
import type { ImportGraph } from "./imports.js";

type Madge = (graph: Record<string, string[]>, config: object) => Promise<{ image(file: string): Promise<string> }>;

/** Dark text on white, since the picture usually ends up in a document. */
const STYLE = {
  backgroundColor: "#ffffff",
  nodeColor: "#1f2328",
  noDependencyColor: "#57606a",
  cyclicNodeColor: "#cf222e",
  edgeColor: "#57606a",
  rankdir: "TB",
  fontName: "Helvetica",
  graphVizOptions: { G: { ranksep: 0.6, nodesep: 0.35 } },
};

/** An optional peer: it may be installed beside this package, or only in the user's project. */
function loadMadge(cwd: string): Madge {
  for (const from of [import.meta.url, path.join(cwd, "package.json")]) {
    try {
      return createRequire(from)("madge") as Madge;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw error;
    }
  }
  if (isPythonInstall) {
    throw new Error(
      "--image needs madge, from npm. With Graphviz alone, run `hermetic graph | dot -Tsvg -o graph.svg`.",
    );
  }
  throw new Error("--image needs madge. Install it with `npm install --save-dev madge`, or use --format dot.");
}

export async function drawGraph({ nodes, edges }: ImportGraph, file: string, cwd: string): Promise<void> {
  const imports = new Map(nodes.map((node): [string, string[]] => [dotText(node), []]));
  for (const { from, to } of edges) imports.get(dotText(from))?.push(dotText(to));
  const drawing = await loadMadge(cwd)(Object.fromEntries(imports), STYLE);
  try {
    await drawing.image(path.resolve(cwd, file));
  } catch (cause) {
    const { message } = cause as Error;
    const problem = message.includes("Graphviz could not be found")
      ? "--image needs Graphviz: install it so that `dot` and `gvpr` are on PATH, or use --format mermaid."
      : `Cannot draw ${file}: ${message}`;
    throw new Error(problem, { cause });
  }
}
