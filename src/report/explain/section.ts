import { append } from "../../model/graph.js";
import type { Library } from "../../model/library.js";
import type { Obstacle, Reach } from "../../runners/run.js";

export interface Section {
  heading: string;
  lines: string[];
}

function describeObstacle(obstacle: Obstacle): string {
  switch (obstacle.cause) {
    case "fileName":
      return `its name does not match ${obstacle.setting}`;
    case "missingInit":
      return `${obstacle.create.join(" and ")} is missing`;
    case "outside":
      return `it is outside ${obstacle.setting}`;
    case "skippedFolder":
      return `${obstacle.folder} is skipped by ${obstacle.setting}`;
    case "stoppedAbove":
      return `the search stops at ${obstacle.setting}`;
  }
}

export function describeReach(reach: Reach): string {
  if (reach.kind === "missed") return `does not collect it: ${reach.obstacles.map(describeObstacle).join(", and ")}`;
  const phrases = {
    collected: "collects it",
    possible: "may collect it: the run could not be worked out",
    excluded: "leaves it out on purpose",
  };
  return phrases[reach.kind];
}

function describesModule({ aliases, objects, functions, classes }: Library, module: string): boolean {
  const names = [aliases, objects, functions, classes].flatMap((table) => Object.keys(table ?? {}));
  return names.some((name) => name === module || name.startsWith(`${module}.`));
}

/** `importsOf` gives the external modules that a file imports. */
export function librariesInUse(
  libraries: readonly Library[],
  files: readonly string[],
  importsOf: (file: string) => string[],
): string[] {
  const importers = new Map<string, string[]>();
  for (const file of files) for (const module of importsOf(file)) append(importers, module, file);
  return libraries.flatMap((library) => {
    const users = new Set([...importers].flatMap(([module, all]) => (describesModule(library, module) ? all : [])));
    const [first] = [...users].sort();
    return first === undefined
      ? []
      : `${library.name}: imported by ${first}${users.size > 1 ? ` and ${users.size - 1} more` : ""}`;
  });
}
