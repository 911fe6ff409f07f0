/** A test that mocks the right module in the wrong way needs to be told so. */
import type { Step } from "../../../model/finding.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { clientsBehind } from "./isolation.js";
import { missOf, mockFor, type ModuleMocks } from "./module-mocks.js";
import { isExternalKey, keyOf, type Request, type TestModules } from "./test-modules.js";

/** The mocked module that only exports again the client which a request takes from its source. */
function barrelPassedBy(project: TestModules, mocks: ModuleMocks, request: Request): string | undefined {
  const key = keyOf(request.target);
  if (isExternalKey(key) || mockFor(project, mocks, request) || project.isTestCode(request.importer)) return undefined;
  const clients = clientsBehind(project, key);
  const standsForClient = (other: string) => clientsBehind(project, other).some((client) => clients.includes(client));
  if (clients.length === 0) return undefined;
  return [...mocks].find(([other, { kind }]) => kind !== "actual" && other !== key && standsForClient(other))?.[0];
}

/** A sentence about a mock that would have kept these calls from the database, but does not apply. */
export function missedMockOn(
  project: TestModules,
  mocks: ModuleMocks,
  trace: readonly Step[],
  counts: (key: string) => boolean = () => true,
): string | undefined {
  for (const importer of new Set(trace.map(({ file }) => file).reverse())) {
    for (const { specifier, how, typeOnly } of javascriptFacts(project.workspace, importer).specifiers) {
      const request = { importer, how, target: project.resolve(importer, specifier) };
      const { target } = request;
      if (typeOnly || !project.imports.leadsToGoal(keyOf(target)) || !counts(keyOf(target))) continue;
      const mock = mocks.get(keyOf(target));
      const miss =
        mock && mock.kind !== "actual" && !mockFor(project, mocks, request) && missOf(project, mock, request);
      if (miss)
        return `The mock of ${"module" in target ? target.module.path : target.external} does not apply: ${miss}.`;
      const barrel = barrelPassedBy(project, mocks, request);
      if (barrel !== undefined) return `The mock of ${barrel} does not apply: ${importer} imports ${specifier}.`;
    }
  }
  return undefined;
}
