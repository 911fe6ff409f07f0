import path from "node:path";
import madge from "madge";
import { expect, test } from "vitest";

const root = path.resolve(import.meta.dirname, "../..");

// Unlike `hermetic check`, which CI also runs on the source, madge counts imports of types.
test("the source's only import cycle is the one that docs/architecture.md explains", async () => {
  const graph = await madge([path.join(root, "src"), path.join(root, "rules")], {
    baseDir: root,
    fileExtensions: ["ts"],
    tsConfig: path.join(root, "tsconfig.json"),
  });
  expect(graph.warnings().skipped.filter((specifier) => specifier.startsWith("."))).toEqual([]);
  expect(graph.circular().map((cycle) => cycle.toSorted())).toEqual([["src/model/machine.ts", "src/model/values.ts"]]);
});
