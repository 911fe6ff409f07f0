/** Two configs of one tool in one folder, of which it loads only the first. */
import { posix } from "node:path";
import { programName, projectCommands } from "../../../project/commands/index.js";
import { valueAt } from "../../../project/config-files.js";
import { isJavaScript, stemOf } from "../../../project/javascript/extensions.js";
import { javascriptImportersOf } from "../../../project/javascript/importers.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { majorInUse } from "../../../project/javascript/versions.js";
import { isInside, pathIn } from "../../../project/paths.js";
import type { Workspace } from "../../../project/workspace.js";
import { CONFIG_SEARCHES, type ConfigSearch } from "../../../libraries/javascript/config-searches.js";
import { isIdleData } from "../../../loading/bystanders.js";
import { escapeRegExp } from "../../shared/edits.js";
import type { Problem } from "../problem.js";
import { settingsMissingFrom } from "./config-contents.js";

const MAY_LOAD_CONFIG = /\.([cm]?[jt]sx?|s?css|json|ya?ml|toml|sh|mk)$|(^|\/)(Dockerfile[^/]*|[^/.]+)$/;
/** These list files without loading them. */
const ONLY_LISTS = /(^|\/)([jt]sconfig[^/]*|components\.json|turbo\.json|[^/]*lock[^/]*|\.?eslint[^/]*|CODEOWNERS)$/;

/** The configs of one tool that a folder holds, as each order that may apply ranks them. */
function rankings(workspace: Workspace, folder: string, { packages, orders, unless }: ConfigSearch): string[][] {
  const { directory, dependencies, manifest } = javascriptLayout(workspace).packageOf(pathIn(folder, "package.json"));
  const isUsed = packages.some((name) => dependencies.has(name)) && !unless?.some((name) => dependencies.has(name));
  if (directory !== folder || !isUsed) return [];
  const exists = (name: string) => {
    const [, key] = name.split("#");
    // Text there is the path of a config.
    return key === undefined ? workspace.isFile(pathIn(folder, name)) : typeof valueAt(manifest, key) === "object";
  };
  const present = new Set(orders.flatMap(({ files }) => files).filter(exists));
  if (present.size < 2) return [];
  const major = majorInUse(workspace, folder, packages[0] ?? "");
  return orders
    .filter(({ from = 0, to = Infinity }) => major === undefined || (from <= major && major <= to))
    .map(({ files }) => files.filter((name) => present.has(name)).map((name) => pathIn(folder, name)));
}

function searchesFor(file: string): ConfigSearch[] {
  const name = posix.basename(file);
  if (!/config|rc\.|file\./.test(name)) return [];
  return CONFIG_SEARCHES.filter(({ orders }) => orders.some(({ files }) => files.includes(name)));
}

/** A tool takes this file although its JavaScript namesake is there, which an import would not. */
export function isPreferredConfig(workspace: Workspace, file: string): boolean {
  return searchesFor(file).some((search) => {
    const ranked = rankings(workspace, posix.dirname(file), search);
    return ranked.some(([first]) => first === file) && javascriptImportersOf(workspace, file).length === 0;
  });
}

/** A command, an import or another config names it, and so may load it whatever the order. */
function isNamed(workspace: Workspace, config: string): boolean {
  const folder = posix.dirname(config);
  const name = new RegExp(`^(?!\\s*(#|//|/?\\*)).*(?<![\\w.-])${escapeRegExp(posix.basename(config))}(?![\\w.-])`, "m");
  const isNear = (other: string) =>
    isInside(folder, other) || isInside(posix.dirname(other), folder) || other.startsWith(".");
  const mayLoad = (other: string) =>
    other !== config && isNear(other) && MAY_LOAD_CONFIG.test(other) && !ONLY_LISTS.test(other);
  return (
    javascriptImportersOf(workspace, config).length > 0 ||
    workspace.files().some((other) => mayLoad(other) && name.test(workspace.read(other) ?? ""))
  );
}

function searchesItself(workspace: Workspace, folder: string, program: string | undefined): boolean {
  const isBare = (argv: string[]) =>
    programName(argv[0] ?? "") === program && !argv.some((it) => /^(-c|--config)\b/.test(it));
  return program === undefined || projectCommands(workspace).some(({ argv, cwd }) => cwd === folder && isBare(argv));
}

const describe = (config: string) => config.replace(/(.*)#(.*)/, '"$2" in $1');

function refusal(workspace: Workspace, file: string, search: ConfigSearch, found: string[]): Problem | undefined {
  // One finding, in the last that can hold one.
  if (found.findLast(isJavaScript) !== file || found.length < 2) return undefined;
  if (!searchesItself(workspace, posix.dirname(file), search.refusesSeveral?.program)) return undefined;
  if (found.some((config) => !workspace.files().includes(config.replace(/#.*/, "")))) return undefined;
  if (search.refusesSeveral?.program === undefined && found.some((config) => isNamed(workspace, config)))
    return undefined;
  const other = describe(found.find((config) => config !== file) ?? "");
  return { messageId: "severalConfigs", data: { tool: search.tool, other } };
}

function twin(workspace: Workspace, file: string, search: ConfigSearch): Problem | undefined {
  const ranked = rankings(workspace, posix.dirname(file), search);
  const winners = ranked.map(([first]) => first);
  const [winner] = winners;
  if (winner === undefined || winners.includes(undefined)) return undefined;
  if (search.refusesSeveral) return refusal(workspace, file, search, ranked[0] ?? []);

  // A config that is no code can hold no finding, so the one that hides it does.
  const isWinner = winners.every((each) => each === file);
  const loser = isWinner ? ranked[0]?.find((config) => !isJavaScript(config)) : file;
  if (loser === undefined || winners.includes(loser) || isNamed(workspace, loser)) return undefined;
  const isOutput =
    isJavaScript(winner) && stemOf(winner) === stemOf(loser) && !javascriptLayout(workspace).isOwn(winner);
  if (isOutput) return undefined;
  const [setting] = settingsMissingFrom(workspace, winner, loser);
  return {
    messageId: isWinner ? "hidesConfig" : "hiddenConfig",
    data: {
      tool: search.tool,
      other: describe(isWinner ? loser : winner),
      lost: setting === undefined ? "changes to it have" : `its \`${setting}\` has`,
    },
    isLatent: setting === undefined,
  };
}

export function configTwin(workspace: Workspace, file: string): Problem | undefined {
  const [problem] = searchesFor(file).flatMap((search) => twin(workspace, file, search) ?? []);
  return problem && !isIdleData(workspace, file) ? problem : undefined;
}
