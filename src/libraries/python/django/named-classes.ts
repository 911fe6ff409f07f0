/** Classes that a setting names by a dotted path, and that a framework imports in the middle of a module's load. */
import type { Statement } from "../../../model/facts.js";
import { words } from "../../../model/names.js";
import { allStatements, dottedName, expressionsIn } from "../../../model/walk.js";

export interface NamedClasses {
  /** Each is a setting's name, and the keys that lead to one path or a list of them. */
  settings: string[][];
  /** In the text of every file that has a trigger. */
  hint: RegExp;
  /** Whether a statement at the top of a module makes the framework import them. */
  isTrigger: (statement: Statement, text: string) => boolean;
  /** The first major version of Django that no longer does. */
  until?: number;
}

const restSettings = (names: string) => words(names).map((name) => ["REST_FRAMEWORK", `DEFAULT_${name}`]);

/** `module.Name` for each import from REST framework. A module that is only imported may be used unfinished. */
function takenFromRest(statement: Statement, text: string): string[] {
  if (statement.kind !== "importFrom" || statement.level > 0) return [];
  const [top, module] = statement.module.split(".");
  if (top !== "rest_framework") return [];
  return statement.names.map(({ name, alias = name }) => {
    if (module !== undefined) return `${module}.${name}`;
    return `${name}.${new RegExp(String.raw`^class .*\b${alias}\.(\w+)`, "m").exec(text)?.[1] ?? ""}`;
  });
}

const takes = (pattern: RegExp) => (statement: Statement, text: string) =>
  takenFromRest(statement, text).some((name) => pattern.test(name));

/** A file field asks whether its `storage` is true, which makes the lazy default. */
function hasFieldWithDefaultStorage(statement: Statement): boolean {
  if (statement.kind !== "class") return false;
  const assignments = statement.definition.body.filter(({ kind }) => kind === "assign");
  return expressionsIn(allStatements(assignments)).some(
    (call) =>
      call.kind === "call" &&
      /\b(File|Image)Field$/.test(dottedName(call.callee) ?? "") &&
      call.args.some(({ name, value }) => name === "storage" && dottedName(value) === "default_storage"),
  );
}

export const NAMED_CLASSES: readonly NamedClasses[] = [
  {
    // The body of `APIView` reads these.
    settings: restSettings(`AUTHENTICATION_CLASSES PERMISSION_CLASSES RENDERER_CLASSES PARSER_CLASSES THROTTLE_CLASSES
      CONTENT_NEGOTIATION_CLASS METADATA_CLASS VERSIONING_CLASS`),
    hint: /^from rest_framework\b/m,
    isTrigger: takes(/^(views\.APIView$|(generics|viewsets|decorators|routers)\.)/),
  },
  {
    // The body of `GenericAPIView` reads these.
    settings: restSettings("FILTER_BACKENDS PAGINATION_CLASS"),
    hint: /^from rest_framework\b/m,
    isTrigger: takes(/^(generics\.\w+APIView$|viewsets\.)/),
  },
  {
    settings: [["DEFAULT_FILE_STORAGE"], ["STORAGES", "default", "BACKEND"]],
    hint: /\bstorage *= *default_storage\b/,
    isTrigger: hasFieldWithDefaultStorage,
    until: 6,
  },
];
