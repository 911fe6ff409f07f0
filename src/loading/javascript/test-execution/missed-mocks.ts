/** A test that mocks the right module in the wrong way needs to be told so. */
import type { Step } from "../../../model/finding.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { missOf, mockFor, type ModuleMocks } from "./module-mocks.js";
import { keyOf, type TestModules } from "./test-modules.js";

/** A sentence about a mock that would have kept these calls from the database, but does not apply. */
export function missedMockOn(project: TestModules, mocks: ModuleMocks, trace: readonly Step[]): string | undefined {
  for (const importer of new Set(trace.map(({ file }) => file).reverse())) {
    for (const { specifier, how, typeOnly } of javascriptFacts(project.workspace, importer).specifiers) {
      const request = { importer, how, target: project.resolve(importer, specifier) };
      const { target } = request;
      const mock = typeOnly || !project.imports.leadsToGoal(keyOf(target)) ? undefined : mocks.get(keyOf(target));
      const miss =
        mock && mock.kind !== "actual" && !mockFor(project, mocks, request) && missOf(project, mock, request);
      if (miss)
        return `The mock of ${"module" in target ? target.module.path : target.external} does not apply: ${miss}.`;
    }
  }
  return undefined;
}
