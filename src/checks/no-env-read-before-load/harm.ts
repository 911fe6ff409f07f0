/** Which early reads would have got something else from the env file. */
import { contains } from "../../model/location.js";
import { envFilesAround, type EnvFile } from "../../project/env-files.js";
import { pythonLayout } from "../../project/python/layout.js";
import { textMatches } from "../../project/text-search.js";
import type { Workspace } from "../../project/workspace.js";
import { ADDRESS_OR_ACCOUNT, SECRET } from "../../libraries/env-variables.js";
import type { EarlyRead, LateLoad } from "../../loading/environment/start-up.js";
import { importersIn, loadersOf } from "../../loading/loaders.js";
import { Surroundings } from "./surroundings.js";

const PLACEHOLDER = /^$|localhost|127\.0\.0\.1/;
const OFF = /^(false|0|no|off)$/i;
const ON = /^(true|1|yes|on)$/i;

function meansTheSame(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase() || [OFF, ON].some((flag) => flag.test(a) && flag.test(b));
}

/** No importer names it or takes the whole module, and no framework reads it. */
function isUnusedElsewhere(workspace: Workspace, file: string, name: string): boolean {
  const loaders = loadersOf(workspace, file);
  if (
    !/^\w+$/.test(name) ||
    loaders.some(({ sign, role }) => role === "imported" && sign !== "import" && sign !== "package")
  )
    return false;
  if (file.endsWith(".py") && pythonLayout(workspace).projectOf(file).usesDjango && file.includes("settings"))
    return false;
  const takes = new RegExp(`\\b${name}\\b|(import|export) \\*|from_object`);
  return !importersIn(loaders).some((importer) => textMatches(workspace, importer, takes));
}

/** The program takes another way without the variable than with what the project's files give it. */
function differs(
  read: EarlyRead,
  files: EnvFile[],
  isComplete: boolean,
  defaults: string[],
  compared: string[],
): boolean {
  const { name, harm } = read;
  const isSecret = SECRET.test(name);
  const listing = files.filter(({ variables }) => variables[name] !== undefined);
  if (listing.length > 0) {
    return listing.some(({ variables, isTemplate }) => {
      const value = variables[name] ?? "";
      if (harm === "crashes" || (isTemplate && isSecret)) return true;
      if (value === "") return isTemplate;
      if (harm === "missing") return true;
      if (defaults.length > 0) return !defaults.some((it) => meansTheSame(it, value));
      return compared.length > 0 ? compared.some((it) => meansTheSame(it, value)) : !OFF.test(value);
    });
  }
  if (isComplete || read.conditional) return false;
  if (harm === "crashes") return true;
  const isAddress = ADDRESS_OR_ACCOUNT.test(name);
  // A template is often behind the code, but what it leaves out is mostly optional.
  if (files.length > 0) return harm === "missing" && (isSecret || isAddress);
  return harm === "missing" || isSecret || (isAddress && defaults.every((it) => PLACEHOLDER.test(it)));
}

export function harmfulReads(workspace: Workspace, program: string, { load, reads }: LateLoad): EarlyRead[] {
  const loadFiles = load.trace.map(({ file }) => file);
  const around = envFilesAround(workspace, [program, ...loadFiles]);
  const loaded = around.filter(({ name }) => name === load.file);
  const isComplete = loaded.length > 0 && loaded.length === around.filter(({ isTemplate }) => !isTemplate).length;
  const files = isComplete ? loaded : around.filter(({ name }) => name === load.file || !/test|\bci\b/.test(name));
  const inputs = load.trace.flatMap((step) =>
    new Surroundings(workspace, step).inputs.map((span) => ({ file: step.file, span })),
  );

  return reads.filter((read) => {
    const { name, harm, calls } = read;
    const places = calls.map((step) => new Surroundings(workspace, step));
    const [site, outermost] = [calls[0], places[0]];
    if (!site || !outermost) return false;
    const feedsTheLoad = calls.some((step) =>
      inputs.some(({ file, span }) => file === step.file && contains(span, step.span)),
    );
    if (feedsTheLoad) return false;
    const defaults = read.defaults ?? places.flatMap((place) => place.defaultsFor(name));
    if (
      !differs(
        read,
        files,
        isComplete,
        defaults,
        places.flatMap((place) => place.comparedWith),
      )
    )
      return false;
    if (harm === "crashes") return true;

    if (places.some((place) => place.isLogged || place.isReadAgain(name))) return false;
    if (harm === "ignored" && defaults.length === 0 && !read.defaults && outermost.holder === undefined) {
      // A mere test beside the load asks whether to load, and one in a function is made again at its next call.
      if (calls.at(-1)?.file === loadFiles.at(-1) && !outermost.isStatement) return false;
      if (calls.length > 1 && outermost.isStatement && !SECRET.test(name)) return false;
    }
    const isIdle = calls.length === 1 && !read.defaults && outermost.isUnusedHere;
    // What imports a module by a name in a string takes whatever it holds.
    if (read.imports.some(({ label }) => /from_object|import_module/.test(label))) return true;
    return !(isIdle && isUnusedElsewhere(workspace, site.file, outermost.holder ?? ""));
  });
}
