/** What is installed in the virtualenvs that lie in a folder. Only metadata is read. */
import { posix } from "node:path";
import { linesOf } from "../config-files.js";
import { isVirtualenv } from "../exclusions.js";
import type { Workspace } from "../workspace.js";
import { normalise } from "./requirements.js";

export interface Installed {
  name: string;
  version: string;
  /** Its `.dist-info` or `.egg-info` folder. */
  metadata: string;
}

const SHIPPED_BY_MISTAKE =
  /^(tests?|testing|docs?|examples?|samples?|demo|scripts|tools|utils|src|benchmarks?|build|setup|conftest)$/;

export function virtualenvsIn(workspace: Workspace, directory: string): string[] {
  return [...workspace.entries(directory)]
    .filter(([, type]) => type !== "file")
    .map(([name]) => posix.join(directory, name))
    .filter((folder) => isVirtualenv(workspace, folder));
}

export function installedIn(workspace: Workspace, virtualenv: string): Installed[] {
  const versioned = [...workspace.entries(`${virtualenv}/lib`).keys()].map((name) => `lib/${name}`);
  return [...versioned, "Lib"].flatMap((library) => {
    const folder = `${virtualenv}/${library}/site-packages`;
    return [...workspace.entries(folder).keys()].flatMap((entry) => {
      const [, name, version = ""] = /^([^-]+)-([^-]+).*\.(?:dist|egg)-info$/.exec(entry) ?? [];
      return name === undefined ? [] : [{ name: normalise(name), version, metadata: `${folder}/${entry}` }];
    });
  });
}

/** The top-level modules and packages that a distribution installed. */
export function modulesInstalledBy(workspace: Workspace, { name, metadata }: Installed): string[] {
  const record = workspace.read(`${metadata}/RECORD`);
  const names =
    record === undefined
      ? linesOf(workspace.read(`${metadata}/top_level.txt`))
      : (record.match(/^\w+(?=\/[^,\n]*\.py,|\.py,|(\.[\w-]+)?\.(so|pyd),)/gm) ?? []);
  return [...new Set(names)].filter((each) => each === name || !SHIPPED_BY_MISTAKE.test(each));
}
