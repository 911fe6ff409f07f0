import { printable, printableBlock } from "../../model/printable.js";
import type { ImportGraph } from "./imports.js";

const CUT_COLOUR = "#d1242f";

/** Graphviz reads escapes such as `\N`, and entities, in the name that it shows. */
export function dotText(name: string): string {
  return printable(name).replaceAll("\\", "\\\\").replaceAll("&", "&amp;");
}

/** Mermaid reads HTML, Markdown, maths, icons and its own directives inside a quoted label. */
function mermaidText(name: string): string {
  const active = /[^\p{L}\p{M}\p{N}_ ./@-]|(?<![\p{L}\p{N}])_+|^[ -]|(?<=^\d+)\./gu;
  return printable(name).replace(active, (signs) => signs.replace(/./gu, (sign) => `#${sign.codePointAt(0) ?? 0};`));
}

function dot({ nodes, edges, tangles }: ImportGraph): string {
  const quote = (name: string): string => `"${dotText(name).replaceAll('"', '\\"')}"`;
  const tangled = new Set(tangles.flat());
  return [
    "digraph imports {",
    '  rankdir=LR; node [shape=box, style=rounded, fontname="Helvetica"]; edge [color="#57606a"];',
    ...tangles.map(
      (members, index) =>
        `  subgraph cluster_${index} { label="tangle of ${members.length}"; ${members.map(quote).join("; ")}; }`,
    ),
    ...nodes.filter((node) => !tangled.has(node)).map((node) => `  ${quote(node)};`),
    ...edges.map(
      ({ from, to, cut }) =>
        `  ${quote(from)} -> ${quote(to)}${cut ? ` [color="${CUT_COLOUR}", penwidth=2, label="cut"]` : ""};`,
    ),
    "}",
    "",
  ].join("\n");
}

function mermaid({ nodes, edges, tangles }: ImportGraph): string {
  const ids = new Map(nodes.map((node, index) => [node, `n${index}`]));
  const idOf = (node: string): string => ids.get(node) ?? "";
  const declare = (node: string): string => `${idOf(node)}["${mermaidText(node)}"]`;
  const tangled = new Set(tangles.flat());
  return [
    "flowchart LR",
    ...tangles.flatMap((members, index) => [
      `  subgraph t${index}["tangle of ${members.length}"]`,
      ...members.map((member) => `    ${declare(member)}`),
      "  end",
    ]),
    ...nodes.filter((node) => !tangled.has(node)).map((node) => `  ${declare(node)}`),
    ...edges.map(({ from, to, cut }) => `  ${idOf(from)} ${cut ? "==>|cut|" : "-->"} ${idOf(to)}`),
    "",
  ].join("\n");
}

export const graphFormats = new Map<string, (graph: ImportGraph) => string>([
  ["dot", dot],
  ["mermaid", mermaid],
  ["json", (graph) => `${printableBlock(JSON.stringify(graph, undefined, 2))}\n`],
]);
