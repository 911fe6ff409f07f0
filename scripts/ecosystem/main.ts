// Measures the analyzer on public projects, against pinned commits and recorded verdicts.
import console from "node:console";
import os from "node:os";
import path from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { bugsIn, bugSummaryOf, checkBug } from "./bugs.js";
import { repository } from "./findings.js";
import { compareWithPreviousRun } from "./folders.js";
import { addProject, checkProject, type Places } from "./projects.js";
import { Records, type Project } from "./records.js";
import { summaryOf } from "./summary.js";

const USAGE = `Usage: npm run ecosystem -- …

  --clones DIR [--record] [--batch NAME] [OWNER/NAME…]
      Checks pinned projects, and shows what is new (+), gone (-) or without a verdict (?).
      DIR holds git clones named OWNER+NAME. --record writes a project's first look if it
      has no record, and otherwise its expected findings.
  --clones DIR --add OWNER/NAME --batch NAME --language python|javascript [--record]
      Pins a project at its clone's HEAD.
  --summary [--batch NAME] [OWNER/NAME…]
      Counts the recorded verdicts, and runs nothing.
  --bugs [--clones DIR [--record]] [--batch NAME] [OWNER/NAME…]
      Counts the real bugs that are caught. With --clones it checks them again first.
  DIR…
      Checks any folders, and shows how each differs from its previous run.

  --records DIR  Where the records are (default: ecosystem/)
  --exports DIR  Where pinned commits are kept (default: ~/.cache/hermetic-ecosystem)

Exit code: 1 if findings differ from the records, 2 if something could not be checked.`;

const EXIT = { differs: 1, failed: 2 };

const OPTIONS = {
  clones: { type: "string" },
  record: { type: "boolean" },
  batch: { type: "string" },
  add: { type: "string" },
  language: { type: "string" },
  bugs: { type: "boolean" },
  summary: { type: "boolean" },
  records: { type: "string" },
  exports: { type: "string" },
  help: { type: "boolean", short: "h" },
} as const;

/** npm runs a script in the package's folder, and tells it where the user was. */
const given = (name: string) => path.resolve(process.env.INIT_CWD ?? ".", name);

/** Reports a failure, and lets the run go on. */
function attempt<T>(prefix: string, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    console.error(prefix + (error as Error).message);
    process.exitCode = EXIT.failed;
    return undefined;
  }
}

function select(records: Records, batch: string | undefined, names: string[]): Project[] {
  const projects = records.all().filter((project) => batch === undefined || project.batch === batch);
  const place = batch === undefined ? records.folder : path.join(records.folder, batch);
  if (projects.length === 0) throw new Error(`There are no projects in ${place}.`);
  const unknown = names.find((name) => !projects.some((project) => project.repository === name));
  if (unknown !== undefined) throw new Error(`There is no project ${unknown} in ${place}.`);
  return projects.filter((project) => names.length === 0 || names.includes(project.repository));
}

function placesOf(records: Records, clones: string, exports: string | undefined): Places {
  const cache = process.env.XDG_CACHE_HOME || path.join(os.homedir(), ".cache");
  return { records, clones: given(clones), exports: given(exports ?? path.join(cache, "hermetic-ecosystem")) };
}

function main(): void {
  const { values, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
  const { clones, record = false, batch, add, language, summary } = values;
  const records = new Records(given(values.records ?? path.join(repository, "ecosystem")));
  if (language !== undefined && add === undefined) throw new Error("--language goes with --add.");

  if (values.help) {
    console.log(USAGE);
  } else if (values.bugs) {
    const bugs = bugsIn(records.folder, batch, positionals);
    if (clones !== undefined) {
      const places = placesOf(records, clones, values.exports);
      const changed = bugs.filter((bug) => attempt(`Cannot check ${bug.file}: `, () => checkBug(places, bug, record)));
      if (!record && changed.length > 0) process.exitCode ??= EXIT.differs;
      console.log();
    }
    console.log(bugSummaryOf(bugs));
  } else if (summary) {
    if (record || add !== undefined) throw new Error("--summary writes nothing, so it takes no --record or --add.");
    console.log(summaryOf(select(records, batch, positionals)));
  } else if (clones === undefined) {
    if (positionals.length === 0 || Object.keys(values).length > 0) throw new Error(USAGE);
    for (const folder of positionals) {
      attempt(`Cannot check ${folder}: `, () => {
        compareWithPreviousRun(given(folder));
      });
    }
  } else {
    const places = placesOf(records, clones, values.exports);
    if (add !== undefined) {
      const added = attempt(`Cannot add ${add}: `, () => addProject(places, add, batch, language));
      if (!added || !record) return;
    }
    const checked = select(records, batch, add === undefined ? positionals : [add, ...positionals]).flatMap(
      (project) => attempt(`Cannot check ${project.repository}: `, () => checkProject(places, project, record)) ?? [],
    );
    if (checked.length > 0) console.log(`\n${summaryOf(checked.map(({ project }) => project))}`);
    if (!record && checked.some(({ differs }) => differs)) process.exitCode ??= EXIT.differs;
  }
}

attempt("", main);
