import { posix } from "node:path";
import { itemsOf, listOf } from "../../model/collections.js";
import { each, HARMLESS, RETURNS_FIRST, type Library } from "../../model/library.js";
import { fieldOf, type Call, type Machine } from "../../model/machine.js";
import { external, functionBehind, NONE, type Value } from "../../model/values.js";
import { readJson, stringsAt } from "../../project/config-files.js";
import { stringsNamed } from "../../project/javascript/config-strings.js";
import type { Workspace } from "../../project/workspace.js";
import type { Tool } from "../tool.js";
import { CLIENT_CONSTRUCTOR, derives, keepsBuilding, ORIGIN, partOf, usesOf } from "./handles.js";
import { propertiesOf } from "./standard-library/objects.js";

const CLIENT = "@prisma/client.PrismaClient";
const MODEL = "@prisma/client.Delegate";
const LAZY_QUERY = "@prisma/client.PrismaPromise";
const EXTENSIONS = "%extensions";
const ADAPTER = /^(@prisma\/adapter-[\w/-]+|[\w-]*prisma-adapter|prisma-pglite)\.Prisma\w+$/;
const { connects, transaction, whenAwaited } = usesOf("Prisma");

/** What the client's extensions add under a path such as `model.user`. A later one wins. */
function addedBy(machine: Machine, extensions: readonly Value[], ...path: string[]): Record<string, Value> {
  const tables = extensions.flatMap(
    (extension) => path.reduce<Value | undefined>((table, key) => fieldOf(machine, table, key), extension) ?? [],
  );
  return Object.fromEntries(tables.flatMap((table) => [...propertiesOf(machine, table).entries]));
}

function extensionsOf(machine: Machine, client: Value): readonly Value[] {
  return itemsOf(machine, fieldOf(machine, client, EXTENSIONS));
}

function extend({ machine, first: client, second: extension }: Call): Value {
  if (functionBehind(extension)) return machine.call(extension, { positional: [client] });
  const extensions = [...extensionsOf(machine, client), extension];
  return machine.newInstance(client.kind === "instance" ? client.type : external(CLIENT), {
    ...addedBy(machine, extensions, "client"),
    [EXTENSIONS]: listOf(machine, extensions),
    [ORIGIN]: client,
  });
}

/** The schema is not read: any other name on a client is taken for a model. */
function modelOf(machine: Machine, client: Value, name: string): Value | undefined {
  if (name === "then") return NONE;
  if (client.kind !== "instance" || !/^[a-z]/i.test(name)) return undefined;
  const extensions = extensionsOf(machine, client);
  const added = {
    ...addedBy(machine, extensions, "model", "$allModels"),
    ...addedBy(machine, extensions, "model", name),
  };
  return partOf(client, name, MODEL, added);
}

/** `prisma-client-js` writes a minified copy of its runtime beside the client, which no evaluation gets through. */
export function generatedPrismaExport(workspace: Workspace, file: string, name: string): Value | undefined {
  const isGenerated = name === "PrismaClient" && workspace.isFile(posix.join(posix.dirname(file), "schema.prisma"));
  return isGenerated ? external(CLIENT) : undefined;
}

export const prisma: Library = {
  name: "Prisma",
  packages: ["@prisma", ".prisma"],
  classes: {
    [CLIENT]: {
      methods: {
        ...CLIENT_CONSTRUCTOR,
        $connect: connects(),
        $transaction: transaction(),
        $extends: { run: extend },
        ...each(
          "$queryRaw $queryRawUnsafe $queryRawTyped $executeRaw $executeRawUnsafe $runCommandRaw",
          derives(LAZY_QUERY),
        ),
        ...each("$on $use $disconnect", HARMLESS),
        ...each("$primary $replica", RETURNS_FIRST),
      },
      missing: modelOf,
    },
    [MODEL]: {
      methods: each(
        `findMany findFirst findFirstOrThrow findUnique findUniqueOrThrow findRaw count aggregate aggregateRaw groupBy
         create createMany createManyAndReturn update updateMany updateManyAndReturn upsert delete deleteMany`,
        derives(LAZY_QUERY),
      ),
    },
    // Its other methods follow relations, as in `findUnique(…).posts()`.
    [LAZY_QUERY]: { methods: whenAwaited, missing: keepsBuilding },
  },
  // The client may be generated into any folder, and need not have been generated yet.
  recogniseClass(name) {
    if (name.endsWith(".PrismaClient")) return { extends: [CLIENT] };
    return ADAPTER.test(name) ? { methods: CLIENT_CONSTRUCTOR } : undefined;
  },
  recogniseFunction(name) {
    if (/^@prisma\/client\/runtime\/.*\.getPrismaClient$/.test(name)) return { run: () => external(CLIENT) };
    return /\.(Prisma|Extensions)\.(defineExtension|getExtensionContext)$/.test(name) ? RETURNS_FIRST : undefined;
  },
};

function seedsIn(workspace: Workspace, file: string): string[] {
  if (/(^|\/)prisma\.config\.[cm]?[jt]s$/.test(file)) return stringsNamed(workspace, file, "seed");
  return posix.basename(file) === "package.json" ? stringsAt(readJson(workspace, file), "prisma", "seed") : [];
}

export const prismaCli: Tool = {
  name: "Prisma",
  packages: ["prisma"],
  commandsIn: (workspace, file) => seedsIn(workspace, file).map((text) => ({ text, role: "databaseTool" })),
};
