/** The project's modules as one run of a test runner resolves them. */
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { remember } from "../../../model/cache.js";
import { postOrder } from "../../../model/graph.js";
import { WHOLE_MODULE, type ImportForm } from "../../../model/javascript/facts.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { likelySpecifiers } from "../../../project/javascript/importers.js";
import { javascriptLayout, type JavaScriptLayout } from "../../../project/javascript/layout.js";
import { folderOf, isInside } from "../../../project/paths.js";
import { textMatches } from "../../../project/text-search.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import { isDatabasePackage } from "../../../libraries/javascript/database-packages.js";
import type { Target } from "../../../evaluator/javascript/run.js";
import { isNamedAsTestCode } from "../names.js";
import type { JavaScriptTestRun } from "../test-runs/runs.js";
import { Reach } from "./reach.js";
import { isPresent } from "../../../project/file-search.js";

/** One module's request for another. */
export interface Request {
  importer: string;
  how: ImportForm;
  target: Target;
}

const EXTERNAL = "external:";
const PRISMA = "@prisma/client";
const LEADS_TO_CLIENT = ["PrismaClient", "getPrismaClient", "default", WHOLE_MODULE];
const ASKS_FOR_REAL = /\.(?:require|import)Actual(?:<[^\n]*?>)?\(\s*["']([^"']+)["']/g;
const USES_A_FRAMEWORK =
  /\bmock\.module\(|\b(vi|vitest|jest|sinon)\s*\.\s*\w+\s*[(<]|^\s*(before|after)(Each|All)?\(|["']node:test["']/m;
const SETS_A_VARIABLE = /\b(process\.env|global(This)?)\.\w+\s*=[^=]/;

/** One string for each module. A path that names no file, such as a generated client's, counts from its first name. */
export function keyOf(target: Target): string {
  return "module" in target ? target.module.path : EXTERNAL + target.external.replace(/^(\.\.?\/)+/, "");
}

export function isExternalKey(key: string): boolean {
  return key.startsWith(EXTERNAL);
}

/** What a file loads with `requireActual` or `importActual`. */
const askedForReal = stored("asked for real", (workspace, file): string[] => {
  const text = workspace.read(file) ?? "";
  return text.includes("Actual") ? [...text.matchAll(ASKS_FOR_REAL)].flatMap(([, specifier]) => specifier ?? []) : [];
});

const filesInMockFolders = stored("files in mock folders", (workspace): string[] => {
  return javascriptLayout(workspace).files.filter((file) => /(^|\/)__mocks__\//.test(file));
});

/** Most files take only enums, errors and types from Prisma's package. */
const mayMakePrismaClient = stored("may make a Prisma client", (workspace, file): boolean => {
  const { imports, specifiers } = javascriptFacts(workspace, file);
  const isPrisma = ({ specifier }: { specifier: string }) => specifier.startsWith(PRISMA);
  const statements = imports.filter(isPrisma);
  if (statements.length < specifiers.filter(isPrisma).length)
    return /\b(get)?PrismaClient\b|exports\s*=/.test(workspace.read(file) ?? "");
  return statements.some(
    ({ form, bindings }) =>
      form === "exportAll" ||
      bindings.some(({ imported, typeOnly }) => !typeOnly && LEADS_TO_CLIENT.includes(imported)),
  );
});

/** What a file loads when it runs. A session asks this of many files, and must outlast edits to their other parts. */
const requestsIn = stored("run-time specifiers", (workspace, file) => {
  const { specifiers, imports } = javascriptFacts(workspace, file);
  const bare = imports.filter(({ form }) => form === "bare").map(({ specifier }) => specifier);
  return specifiers.flatMap(({ specifier, how, typeOnly }) =>
    typeOnly ? [] : { specifier, how, isBare: bare.includes(specifier) },
  );
});

export class TestModules {
  readonly layout: JavaScriptLayout;
  /** Every import that the text may hold, with the database libraries as its goal. */
  readonly imports: Reach;
  readonly #remapped = new Map<string, Map<string, Target | undefined>>();
  readonly #ways = new Map<string, Request[]>();
  readonly #packageMocks = new Map<string, string>();

  constructor(
    readonly workspace: Workspace,
    readonly run: JavaScriptTestRun,
    readonly hasWindow?: boolean,
  ) {
    this.layout = javascriptLayout(workspace);
    const anyMayQuery = Boolean(workspace.settings.databaseFunctions?.length);
    this.imports = new Reach(
      (key) => (isExternalKey(key) ? [] : this.importsOf(key)),
      (key) => anyMayQuery || (isExternalKey(key) && isDatabasePackage(key.slice(EXTERNAL.length))),
    );
    for (const file of filesInMockFolders(workspace)) {
      const [, folder = "", name = ""] = /^(.*?)\/?__mocks__\/(.*?)(\/index)?\.\w+$/.exec(file) ?? [];
      // Jest takes a package's mock from any such folder.
      const counts =
        run.runner === "jest" ? run.roots.some((root) => isInside(root, file)) : (folder || ".") === run.rootDirectory;
      if (counts) this.#packageMocks.set(name, file);
    }
  }

  /** Every module that a file's text may load, by `keyOf`. */
  importsOf(file: string): string[] {
    const specifiers = [...likelySpecifiers(this.workspace, file), ...askedForReal(this.workspace, file)];
    return specifiers.map((specifier) => keyOf(this.resolve(file, specifier)));
  }

  /** What `moduleNameMapper` or an alias puts in a specifier's place. */
  remap(importer: string, specifier: string): Target | undefined {
    const inFolder = remember(this.#remapped, folderOf(importer), () => new Map<string, Target | undefined>());
    return remember(inFolder, specifier, () => {
      const found = this.run.remap(specifier, importer);
      if (found === undefined) return undefined;
      if (isPresent(this.workspace, found)) return { module: this.layout.moduleOf(found) };
      return this.layout.resolve(importer, found, "import") ?? { external: found };
    });
  }

  resolve(importer: string, specifier: string): Target {
    const how = this.layout.formatOf(importer) === "esm" ? "import" : "require";
    return this.remap(importer, specifier) ?? this.layout.resolve(importer, specifier, how) ?? { external: specifier };
  }

  /** The file in a `__mocks__` folder that stands for a module. */
  manualMockOf(target: Target): string | undefined {
    if (!("module" in target)) return this.#packageMocks.get(target.external);
    const { dir, name } = posix.parse(target.module.path);
    return this.layout.javascriptAt(posix.join(dir, "__mocks__", name));
  }

  /** Jest mocks a package that has such a file without being asked. */
  isMockedUnasked(target: Target): boolean {
    const isPackage = "external" in target && !isBuiltin(target.external);
    return this.run.runner === "jest" && isPackage && this.#packageMocks.has(target.external);
  }

  /** Whether a file's imports lead to a database library without passing a module that is `cutOff`. */
  leadsToDatabase(start: string, isCutOff: (request: Request) => boolean): boolean {
    const seen = new Set([start]);
    for (const key of seen) {
      if (isExternalKey(key) || this.workspace.settings.databaseFunctions?.length) return true;
      for (const specifier of askedForReal(this.workspace, key)) {
        const real = keyOf(this.resolve(key, specifier));
        if (this.imports.leadsToGoal(real)) seen.add(real);
      }
      for (const next of this.#waysToDatabase(key)) if (!isCutOff(next)) seen.add(keyOf(next.target));
    }
    return false;
  }

  /** By its path, it exists only for the tests. */
  isTestCode(file: string): boolean {
    return isNamedAsTestCode(posix.relative(this.run.rootDirectory, file));
  }

  /** A file, after the modules that it imports only to set the scene for tests, in the order in which they load. */
  withHelpers(start: string): string[] {
    return postOrder([start], (file) => this.#helpersOf(file));
  }

  #helpersOf(file: string): string[] {
    return requestsIn(this.workspace, file).flatMap(({ specifier, isBare }) => {
      const target = this.resolve(file, specifier);
      if (!("module" in target)) return [];
      const { path } = target.module;
      const setsVariables = isBare && textMatches(this.workspace, path, SETS_A_VARIABLE);
      return this.isTestCode(path) || textMatches(this.workspace, path, USES_A_FRAMEWORK) || setsVariables ? path : [];
    });
  }

  #waysToDatabase(file: string): Request[] {
    return remember(this.#ways, file, () => {
      const namesClient = mayMakePrismaClient(this.workspace, file);
      return requestsIn(this.workspace, file)
        .map(({ specifier, how }) => ({ importer: file, how, target: this.resolve(file, specifier) }))
        .filter(({ target }) => {
          const key = keyOf(target);
          return this.imports.leadsToGoal(key) && (namesClient || !key.startsWith(EXTERNAL + PRISMA));
        });
    });
  }
}
