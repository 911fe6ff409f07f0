/** Prisma's client reads the variable that its schema names when it connects, and loads `.env` by itself. */
import { each } from "../../../model/library.js";
import { fieldOf } from "../../../model/machine.js";
import { constant, external, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { isInside } from "../../../project/paths.js";
import { points, SENDS_SQL, type Process, type Watch, type WatchedCall } from "../../watch.js";
import { addressInArguments } from "./addresses.js";
import { ENV_FILE } from "./environment.js";
import { emptiesUnfiltered } from "./mongodb.js";

const CLIENT = "@prisma/client.PrismaClient";
const ADAPTERS = `pg.PrismaPg neon.PrismaNeon mariadb.PrismaMariaDb libsql.PrismaLibSql libsql.PrismaLibSQL
  better-sqlite3.PrismaBetterSqlite3 better-sqlite3.PrismaBetterSQLite3`;
const SOURCE = /\bdatasource\s+\w+\s*\{[^}]*?\burl\s*=\s*(?:env\("(\w+)"\)|"([^"]+)")/;
const RESETS = /\bprisma\s+(migrate\s+reset|db\s+push\b.*--force-reset)/;

function urlInSchema({ workspace, home, variables }: Process): Value {
  const schemas = workspace.files().filter((file) => file.endsWith(".prisma"));
  const own = schemas.filter((file) => isInside(home, file));
  const sources = (own.length > 0 ? own : schemas).flatMap((file) => {
    const [, name, url] = SOURCE.exec(workspace.read(file) ?? "") ?? [];
    return (name ?? url) ? { name, url } : [];
  });
  const [source] = sources;
  if (!source || sources.some(({ name, url }) => name !== source.name || url !== source.url)) return UNKNOWN;
  if (source.name === undefined) return constant(source.url ?? "");
  variables.vouchFor(source.name);
  return variables.read(source.name);
}

function address(call: WatchedCall): readonly Value[] | (() => Value[]) {
  const { process } = call;
  const parts = addressInArguments(call, 1);
  process.variables.load(ENV_FILE);
  return parts.length > 0 ? parts : () => [urlInSchema(process)];
}

function runCommand({ machine, process, first, second: options }: WatchedCall): void {
  const command = stringOf(first) ?? "";
  const env = fieldOf(machine, options, "env");
  if (!RESETS.test(command) || /=|dotenv|--schema/.test(command) || (env && env.kind !== "external")) return;
  const client = machine.newInstance(external(CLIENT));
  process.variables.load(ENV_FILE);
  process.open(client, [urlInSchema(process)]);
  process.wipe(client);
}

export const prisma: Watch = {
  calls: {
    [`${CLIENT}.constructor`]: points(address),
    ...each(
      ADAPTERS.replace(/\S+/g, "@prisma/adapter-$&.constructor"),
      points((call) => addressInArguments(call, 1)),
    ),
    ...each("$executeRaw $executeRawUnsafe $queryRaw $queryRawUnsafe", SENDS_SQL, CLIENT),
    "@prisma/client.Delegate.deleteMany": emptiesUnfiltered("where"),
    ...each("child_process.execSync child_process.exec", runCommand),
  },
};
