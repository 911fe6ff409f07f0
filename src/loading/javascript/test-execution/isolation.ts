/** Signs that one test file does without the database, whatever its run offers to the others. */
import { posix } from "node:path";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { textMatches } from "../../../project/text-search.js";
import { stored } from "../../../project/workspace.js";
import { MAKES_APPLICATION } from "../../../libraries/javascript/servers.js";
import { filesLoading } from "../../bystanders.js";
import { callsItselfUnit, pathMeansDatabase } from "./intent.js";
import { isExternalKey, keyOf, type TestModules } from "./test-modules.js";

const MOCKS_A_MODULE = /\.(?:mock|doMock|unstable_mockModule|module)\(\s*(?:import\(\s*)?["']([^"']+)["']/g;
const MAKES_A_CLIENT =
  /\bnew\s+(\w+\.)?(PrismaClient|Pool|Sequelize|DataSource|MongoClient|Kysely|Database)\b|(?<![.\w])(drizzle\w*|[kK]nex|postgres|neon)\(|\bcreatePool\(|\bmongoose\.(connect|createConnection)\(/;
const IS_A_STORE = /redis|valkey|bull|fire(base|store)|supabase/i;
const IN_DATABASE_LAYER =
  /(?<![a-z])(db|database|prisma|drizzle|knex|sequelize|mongo\w*|postgres\w*|pg|mysql2?|typeorm|models?|dao|queries)(?![a-z])|repositor/i;
const MAX_BARREL_DEPTH = 2;
/** So many other files make a habit. */
const MIN_PEERS = 3;
const MAX_PEERS_ASKED = 30;

const mockedSpecifiers = stored("mocked specifiers", (workspace, file): string[] => {
  return [...(workspace.read(file) ?? "").matchAll(MOCKS_A_MODULE)].flatMap(([, specifier]) => specifier ?? []);
});

/** The mocked modules that lead to a database. By the text alone, since many files are asked. */
function mockedBy(project: TestModules, file: string): string[] {
  return mockedSpecifiers(project.workspace, file)
    .map((specifier) => keyOf(project.resolve(file, specifier)))
    .filter((key) => project.imports.leadsToGoal(key));
}

function reexportedBy(project: TestModules, file: string): string[] {
  if (isExternalKey(file)) return [];
  return javascriptFacts(project.workspace, file).imports.flatMap(({ form, specifier, bindings }) => {
    const passesOn = form === "exportAll" || form === "export" || bindings.some(({ usage }) => usage === "export");
    const key = passesOn ? keyOf(project.resolve(file, specifier)) : undefined;
    return key !== undefined && !isExternalKey(key) && project.imports.leadsToGoal(key) ? key : [];
  });
}

export function makesClient({ workspace, imports }: TestModules, key: string): boolean {
  return !isExternalKey(key) && textMatches(workspace, key, MAKES_A_CLIENT) && imports.leadsToGoal(key);
}

/** The modules that make a database client, among a module and those that it exports again. */
export function clientsBehind(project: TestModules, key: string, depth = MAX_BARREL_DEPTH): string[] {
  if (makesClient(project, key)) return [key];
  return depth === 0 ? [] : reexportedBy(project, key).flatMap((inner) => clientsBehind(project, inner, depth - 1));
}

/** The application's client, or the library that it is made with. */
export function isClient(project: TestModules, key: string): boolean {
  return isExternalKey(key) ? !IS_A_STORE.test(key) : clientsBehind(project, key).length > 0;
}

export function mocksClient(project: TestModules, file: string): boolean {
  return mockedBy(project, file).some((key) => isClient(project, key));
}

function mocksDatabaseLayer(project: TestModules, file: string): boolean {
  const isNamedSo = (key: string) =>
    IN_DATABASE_LAYER.test(posix.relative(project.run.rootDirectory, key)) && !IS_A_STORE.test(key);
  return mockedBy(project, file).some(isNamedSo) || mocksClient(project, file);
}

/** The other files of the nearest folder that has enough which could use a database. */
function neighboursOf({ run, imports }: TestModules, file: string): string[] {
  const others = [...run.files].filter((other) => other !== file && !pathMeansDatabase(other)).sort();
  for (let folder = posix.dirname(file); ; folder = posix.dirname(folder)) {
    const found: string[] = [];
    for (const other of others) {
      const isBelow = folder === "." || other.startsWith(`${folder}/`);
      if (found.length < MAX_PEERS_ASKED && isBelow && imports.leadsToGoal(other)) found.push(other);
    }
    if (found.length >= MIN_PEERS || folder === posix.dirname(folder)) return found;
  }
}

function liesAmongMockers(project: TestModules, file: string): boolean {
  const neighbours = neighboursOf(project, file);
  const mockers = neighbours.filter((other) => mocksDatabaseLayer(project, other)).length;
  return mockers >= MIN_PEERS && mockers * 3 >= neighbours.length * 2;
}

/** Test code takes the real client in hand, as it does to add rows or to look at them. */
function takesRealClient(project: TestModules, file: string): boolean {
  const own = project.withHelpers(file);
  const mocked = [...own, ...project.run.setupFiles].flatMap((each) => mockedBy(project, each));
  return own.some((each) =>
    javascriptFacts(project.workspace, each).specifiers.some(({ specifier, typeOnly }) => {
      const key = keyOf(project.resolve(each, specifier));
      // An application that connects is imported for its routes.
      const isOnlyClient = (client: string) => !textMatches(project.workspace, client, MAKES_APPLICATION);
      return !typeOnly && !mocked.includes(key) && clientsBehind(project, key).some(isOnlyClient);
    }),
  );
}

/** It mocks the database layer. Or it isolates its subject in some way, among files that mock that layer. */
export function declinesDatabase(project: TestModules, file: string): boolean {
  const isolates = () => mockedBy(project, file).length > 0 || callsItselfUnit(project.workspace, file);
  return (
    (mocksDatabaseLayer(project, file) || (isolates() && liesAmongMockers(project, file))) &&
    !takesRealClient(project, file)
  );
}

/** Several of the run's files mock a module with such a name. */
export function isMockedByHabit(project: TestModules, names: RegExp): boolean {
  const mockers = [...project.run.files].filter((file) => mockedBy(project, file).some((key) => names.test(key)));
  return mockers.length >= MIN_PEERS;
}

/** Most of the run's files that would load a module keep it away with a mock. */
export function isUsuallyMocked(project: TestModules, module: string): boolean {
  const mocks = [...project.run.files].map((file) => ({ file, mocked: mockedBy(project, file) }));
  if (mocks.filter(({ mocked }) => mocked.includes(module)).length < MIN_PEERS) return false;
  const loading = filesLoading(project.workspace, module);
  const tests = mocks.filter(({ file, mocked }) => loading.has(file) || mocked.includes(module));
  return tests.filter(({ mocked }) => mocked.some((key) => loading.has(key))).length * 2 >= tests.length;
}
