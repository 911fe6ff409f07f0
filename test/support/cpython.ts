import { execFileSync } from "node:child_process";
import path from "node:path";
import { repository } from "./project.js";

/** For each source, the facts that CPython's own parser implies, or its syntax error. */
export function judge(sources: string[]) {
  const output = execFileSync(
    path.join(repository, ".venv/bin/python"),
    [path.join(import.meta.dirname, "ast_facts.py")],
    {
      input: JSON.stringify(sources),
      encoding: "utf8",
      maxBuffer: Infinity,
    },
  );
  return JSON.parse(output);
}

const POSITIONS = new Set(["start", "end", "nameSpan", "moduleSpan"]);

/** Facts without the positions that `expected` lacks, as CPython has no node for some things. */
export function comparable(facts, expected) {
  if (Array.isArray(facts)) return facts.map((item, index) => comparable(item, expected?.[index]));
  if (typeof facts !== "object" || facts === null) return facts;
  const kept = Object.entries(facts).filter(([key]) => !POSITIONS.has(key) || expected?.[key] !== undefined);
  return Object.fromEntries(kept.map(([key, value]) => [key, comparable(value, expected?.[key])]));
}
