/** Files that a framework finds by their paths, and takes for the same thing. */
import { posix } from "node:path";
import { append } from "../../../model/graph.js";
import { projectCommands } from "../../../project/commands/index.js";
import { settingsIn } from "../../../project/javascript/config-settings.js";
import { isJavaScript, isJavaScriptModule, stemOf } from "../../../project/javascript/extensions.js";
import { javascriptImportersOf } from "../../../project/javascript/importers.js";
import { npmPackages } from "../../../project/javascript/packages.js";
import { majorInUse } from "../../../project/javascript/versions.js";
import { ancestorsOf, isInside, pathFrom, pathIn } from "../../../project/paths.js";
import type { Workspace } from "../../../project/workspace.js";
import { FILE_ROUTERS } from "../../../libraries/javascript/file-routers/index.js";
import { nextFolder, nextRouter } from "../../../libraries/javascript/file-routers/next.js";
import type { FileRouter, Place, RoutedFolder } from "../../../libraries/javascript/file-routers/router.js";
import { isIdleData } from "../../../loading/bystanders.js";
import type { Problem } from "../problem.js";
import { COMPILED, IMPLIED, importPathOf } from "./twins.js";

interface Claim extends Place {
  file: string;
}

function routedFolder(workspace: Workspace, router: FileRouter, directory: string): RoutedFolder | undefined {
  const configs = [...workspace.entries(directory).keys()]
    .filter((name) => router.configs?.test(name))
    .map((name) => pathIn(directory, name));
  const isStarted = () =>
    projectCommands(workspace).some(({ argv, cwd }) => cwd === directory && router.command?.test(argv.join(" ")));
  if (configs.length === 0 && !(workspace.isFile(pathIn(directory, "package.json")) && isStarted())) return undefined;
  return {
    files: workspace.files().flatMap((file) => (isInside(directory, file) ? pathFrom(directory, file) : [])),
    major: majorInUse(workspace, directory, router.dependency),
    configText: configs.map((config) => workspace.read(config)).join("\n"),
    settings: (name) => configs.flatMap((config) => settingsIn(workspace, config, name)),
    read: (file) => workspace.read(pathIn(directory, file)) ?? "",
  };
}

/** `[id]` and `[slug]` match the same URLs. */
const keyOf = ({ name }: Place) => name.replace(/(\[+(?:\.{3})?)[\w-]+/g, "$1");

function claimsIn(folder: RoutedFolder, router: FileRouter, directory: string): Map<string, Claim[]> {
  const placesOf = router.placesIn(folder);
  const claims = new Map<string, Claim[]>();
  for (const file of folder.files.filter(isJavaScriptModule))
    for (const place of placesOf?.(file) ?? [])
      append(claims, keyOf(place), { ...place, file: pathIn(directory, file) });
  return claims;
}

/** The finding goes to the later of two, which is also the one that an import would miss. */
function rankOf(file: string): number {
  const isIndex = importPathOf(file) !== stemOf(file);
  return (isIndex ? IMPLIED.length + 1 : 0) + IMPLIED.indexOf(posix.extname(file));
}

function clashOf(workspace: Workspace, tool: string, claim: Claim, other: string): Problem | undefined {
  const { file, name: place, refuses } = claim;
  if (refuses) return { messageId: "routeRefused", data: { tool, place, other } };
  const imports = (one: string, another: string) => javascriptImportersOf(workspace, another).includes(one);
  const [text = "", otherText = ""] = [file, other].map((each) => workspace.read(each));
  if (imports(file, other) || imports(other, file) || [text, otherText].some((it) => COMPILED.test(it)))
    return undefined;
  return { messageId: "sameRoute", data: { tool, place, other }, isLatent: text === otherText };
}

/** Next.js never looks into `src/app` beside an `app`, and the same goes for `pages`. One finding for each folder. */
function hiddenSources(workspace: Workspace, folder: RoutedFolder, directory: string): [string, Problem][] {
  const served = claimsIn(folder, nextRouter, directory);
  return (["app", "pages"] as const).flatMap((name): [string, Problem][] => {
    if (nextFolder(folder, name) !== `${name}/` || folder.files.some((it) => it.startsWith("src/next.config")))
      return [];
    const files = folder.files.filter((file) => file.startsWith(`src/${name}/`));
    // Some projects keep their components there, so it needs a file that only Next.js would load.
    const frame = files.find((file) => /^src\/(app\/layout|pages\/_app)\.[jt]sx?$/.test(file));
    if (frame === undefined) return [];
    const isImported = (file: string) => javascriptImportersOf(workspace, file).length > 0;
    const lost = [...claimsIn({ ...folder, files }, nextRouter, directory)]
      .flatMap(([key, claims]) => (key.startsWith("the route") && !served.has(key) ? claims : []))
      .find(({ file, name: place }) => !place.includes("/_") && !isImported(file));
    if (!lost || isImported(pathIn(directory, frame))) return [];
    const data = { folder: pathIn(directory, `src/${name}`), other: pathIn(directory, name), place: lost.name };
    return [[lost.file, { messageId: "hiddenRoutes", data }]];
  });
}

/** By file. The key is a framework's name and a folder. */
function problemsIn(workspace: Workspace, key: string): Map<string, Problem> {
  const [tool = "", directory = "."] = key.split("\n");
  const router = FILE_ROUTERS.find((each) => each.tool === tool);
  const folder = router && routedFolder(workspace, router, directory);
  if (!folder) return new Map();
  const problems = new Map(router === nextRouter ? hiddenSources(workspace, folder, directory) : []);
  for (const claims of claimsIn(folder, router, directory).values()) {
    const ranked = claims.toSorted((a, b) => rankOf(a.file) - rankOf(b.file));
    // One file speaks for each owner, and a script can hold a finding in any set-up.
    const [first, ...rest] = [...new Map(ranked.map((claim) => [claim.owner ?? claim.file, claim])).values()].sort(
      (a, b) => Number(isJavaScript(a.file)) - Number(isJavaScript(b.file)),
    );
    for (const claim of rest) {
      const problem = first && clashOf(workspace, tool, claim, first.file);
      if (problem) problems.set(claim.file, problem);
    }
  }
  return problems;
}

export function routeTwin(workspace: Workspace, file: string): Problem | undefined {
  const { dependencies } = npmPackages(workspace).of(file);
  const [problem] = FILE_ROUTERS.filter(({ dependency, paths }) => dependencies.has(dependency) && paths.test(file))
    .flatMap(({ tool }) => ancestorsOf(file).map((directory) => `${tool}\n${directory}`))
    .flatMap((key) => workspace.getFor(problemsIn, key).get(file) ?? []);
  return problem && !isIdleData(workspace, file) ? problem : undefined;
}
